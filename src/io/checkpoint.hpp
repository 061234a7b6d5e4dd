#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "io/digest.hpp"
#include "peanut/simulate.hpp"

namespace peanut::io {

/// A digest of everything but the end time that decides a run's output.
std::uint64_t fingerprint(std::span<const Disk> disks, const Problem& problem,
                          const Schedule& schedule, const Options& options,
                          std::span<const std::string> ids);

/// How far a run has come; docs/files.md gives the format.
struct Checkpoint {
  static constexpr int version = 2;

  std::uint64_t input = 0;
  std::size_t frames = 0;
  bool converged = true;
  /// Of the trajectory, and the tables of the stress, the contacts and the bodies.
  std::array<Digest, 4> files{};
  /// Of the last frame, if there is one.
  Snapshot snapshot{};
};

std::string format_checkpoint(const Checkpoint& checkpoint);

/// Throws InputError, naming `source`, for damage or a later version.
Checkpoint parse_checkpoint(std::string_view text, const std::string& source);

}  // namespace peanut::io
