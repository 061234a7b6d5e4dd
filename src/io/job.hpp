#pragma once

#include "io/read/read.hpp"
#include "peanut/job.hpp"

namespace peanut::io {

ReadOptions read_options(const JobOptions& given);

/// A frame under the user's options, before anything is said or refused.
struct JobDraft {
  /// Adds to the table's notes what the options leave unused. They must outlive this.
  JobDraft(Table frame, const JobOptions& chosen);

  /// Shrinks or separates the disks, if that was asked for. Returns a sentence on it, or nothing.
  std::string make_gaps();
  /// Throws InputError if columns that were passed over may be what should drive the disks.
  void require_drive() const;

  const JobOptions* given;
  Table table;
  std::vector<Disk> disks;
  Options options;
  Problem problem;
  GapRepair repair;
  std::vector<std::pair<std::string, double>> changes;

 private:
  void note_overruled();
  void note_cell();
};

/// Adds notes on a radius, a cell or velocities that the file may have meant, and did not give.
void note_unread(Table& table, bool radius_is_given = false);

/// For Job::of_frame.
JobFrame packed(Table table);

/// As Job::explain.
std::string advise(const Table& table, std::span<const Disk> disks, const Options& options,
                   const DiskError& error);

}  // namespace peanut::io
