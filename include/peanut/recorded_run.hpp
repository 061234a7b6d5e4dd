#pragma once

#include "peanut/outputs.hpp"
#include "peanut/simulate.hpp"

namespace peanut {

struct PEANUT_API RunFiles {
  /// Its extension names its format. The checkpoint lies beside it.
  std::string trajectory{};
  /// Each is empty, or a CSV file.
  std::string stress{};
  std::string contacts{};
  std::string bodies{};
  /// What to do with an earlier run in these files. With neither, it is refused.
  bool resume = false;
  bool overwrite = false;

  [[nodiscard]] std::vector<FileUse> uses() const;
};

/// A run that writes its frames. Each is on the disk before the checkpoint that counts it, so after
/// any interruption the files can be cut back to the checkpoint and continued.
class PEANUT_API RecordedRun {
 public:
  /// What the files hold, with the frames of the run that is resumed.
  struct Status {
    std::size_t frames = 0;
    double time = 0;
    bool converged = true;
    /// Empty, or a sentence on what could not be checked of the earlier run.
    std::string note{};
  };

  /// Of `start` it takes the disks, the problem, the labels and the origin. Checks the paths and
  /// any earlier run, and changes nothing until the first frame.
  RecordedRun(RunFiles files, DiskFile start, Schedule schedule, Options options);
  ~RecordedRun();

  /// Calls `simulate`, from the last frame that is written. `on_frame` gets each new one after it.
  void run(const std::function<void(const Frame&)>& on_frame);
  [[nodiscard]] Status status() const;

 private:
  class Recorder;
  std::unique_ptr<Recorder> recorder_;
};

}  // namespace peanut
