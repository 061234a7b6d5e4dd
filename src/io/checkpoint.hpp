#pragma once

#include "io/named_values.hpp"
#include "peanut/files.hpp"
#include "peanut/simulate.hpp"
#include "runtime/digest.hpp"

namespace peanut::io {

std::string checkpoint_path_of(const std::string& trajectory);

/// A digest of the disks, the forcing and the options that every version has recorded.
std::uint64_t fingerprint(const DiskFile& start, const Schedule& schedule, const Options& options);

/// All else that decides a run's output, but the end time. What has its default is left out.
NamedValues settings_of(const DiskFile& start, const Schedule& schedule, const Options& options);

/// How far a run has come; docs/files.md gives the format.
struct Checkpoint {
  static constexpr int version = 3;

  std::uint64_t input = 0;
  std::size_t frames = 0;
  bool converged = true;
  /// Of the trajectory, and the tables of the stress, the contacts and the bodies.
  std::array<Digest, 4> files{};
  /// Of the last frame, if there is one.
  Snapshot snapshot{};
  NamedValues settings{};
  /// Not before version 3.
  bool knows_settings = true;
};

std::string format_checkpoint(const Checkpoint& checkpoint);

/// Throws InputError, naming `source`, for damage or a later version.
Checkpoint parse_checkpoint(std::string_view text, const std::string& source);

}  // namespace peanut::io
