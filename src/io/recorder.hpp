#pragma once

#include <map>
#include <memory>

#include "io/checkpoint.hpp"
#include "io/track.hpp"

namespace peanut::io {

struct RecorderOptions {
  std::string trajectory;
  /// Each is empty, or a CSV file.
  std::string stress{};
  std::string contacts{};
  bool resume = false;
  bool overwrite = false;
  std::vector<std::string> ids{};
  std::vector<std::string> types{};
  /// The cell at time zero.
  std::optional<Box> box{};
  Vec2 origin{};
  Walls walls{};
  /// Empty, or a CSV file.
  std::string bodies{};
};

/// Throws InputError if two of the run's files, its checkpoint and the `others` are the same.
void require_distinct(const RecorderOptions& options, std::vector<FileUse> others = {});

/// Writes a run's frames. Each is on the disk before the checkpoint that counts it, so after any
/// interruption the files can be cut back to the checkpoint and continued.
class Recorder {
 public:
  /// Checks the paths and any earlier run, and changes nothing until the first frame.
  Recorder(RecorderOptions options, std::span<const Disk> disks, const Problem& problem,
           const Schedule& schedule, const Options& solver);

  /// Empty, or a sentence on what could not be checked of the earlier run.
  [[nodiscard]] const std::string& note() const { return note_; }

  /// The frame to continue after, if an earlier run reached one.
  [[nodiscard]] std::optional<Snapshot> resume_from() const;
  [[nodiscard]] const Checkpoint& checkpoint() const { return checkpoint_; }

  void record(const Frame& frame, const Problem& problem, const Schedule& schedule);

 private:
  void require_free() const;
  void load_checkpoint();
  void open_tracks();
  void cut_tracks();

  RecorderOptions options_;
  std::string checkpoint_path_;
  Checkpoint checkpoint_;
  /// By their place among the checkpoint's files.
  std::map<std::size_t, std::unique_ptr<Track>> tracks_;
  /// As it was found, or empty.
  std::string stored_text_;
  std::string note_;
  bool is_open_ = false;
};

}  // namespace peanut::io
