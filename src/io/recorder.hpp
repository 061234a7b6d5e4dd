#pragma once

#include <memory>

#include "io/checkpoint.hpp"
#include "io/files.hpp"
#include "io/write.hpp"

namespace peanut::io {

struct RecorderOptions {
  std::string trajectory;
  /// Empty, or a CSV file for the stress at each frame.
  std::string stress{};
  bool resume = false;
  bool overwrite = false;
  std::vector<std::string> ids{};
  std::vector<std::string> types{};
};

/// Writes a run's frames. Each is on the disk before the checkpoint that counts it, so after any
/// interruption the files can be cut back to the checkpoint and continued.
class Recorder {
 public:
  /// Checks the paths and any earlier run, and changes nothing until the first frame.
  /// `input` is the run's fingerprint.
  Recorder(RecorderOptions options, std::uint64_t input);

  /// The frame to continue after, if an earlier run reached one.
  [[nodiscard]] std::optional<Snapshot> resume_from() const;
  [[nodiscard]] const Checkpoint& checkpoint() const { return checkpoint_; }

  void record(const Frame& frame, const Problem& problem);

 private:
  void load_checkpoint();
  void open_files();

  RecorderOptions options_;
  Format format_;
  std::string checkpoint_path_;
  std::vector<std::string> paths_;
  Checkpoint checkpoint_;
  std::vector<std::unique_ptr<File>> files_;
};

}  // namespace peanut::io
