#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "peanut/simulate.hpp"

namespace peanut::io {

/// FNV-1a, which can be continued as a file grows. It finds damage, not forgery.
struct Digest {
  std::uint64_t hash = 0xcbf29ce484222325U;
  std::uint64_t bytes = 0;

  void add(std::string_view text);
  bool operator==(const Digest&) const = default;
};

/// A digest of everything but the end time that decides a run's output.
std::uint64_t fingerprint(std::span<const Disk> disks, const Problem& problem,
                          const Schedule& schedule, const Options& options,
                          std::span<const std::string> ids);

/// How far a run has come; docs/files.md gives the format.
struct Checkpoint {
  static constexpr int version = 1;

  std::uint64_t input = 0;
  std::size_t frames = 0;
  bool converged = true;
  /// Of the trajectory and of the stress table.
  std::array<Digest, 2> files{};
  /// Of the last frame, if there is one.
  Snapshot snapshot{};
};

std::string format_checkpoint(const Checkpoint& checkpoint);

/// Throws InputError, naming `source`, for damage or a later version.
Checkpoint parse_checkpoint(std::string_view text, const std::string& source);

}  // namespace peanut::io
