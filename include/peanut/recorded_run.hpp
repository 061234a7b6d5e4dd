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
  /// What to do with an earlier run in these files. With neither, it is refused. With both, it is
  /// replaced only if it has no checkpoint.
  bool resume = false;
  bool overwrite = false;

  [[nodiscard]] std::vector<FileUse> uses() const;
};

/// What a run's files hold.
struct RunStatus {
  std::size_t frames = 0;
  double time = 0;
  bool converged = true;
  /// Empty, or a sentence on what could not be checked of the run that is resumed.
  std::string note{};
};

/// Calls `simulate`, and writes its frames. Each is on the disk before the checkpoint that counts
/// it, so after any interruption the files can be cut back to the checkpoint and continued.
///
/// Of `start` it takes the disks, the problem, the labels and the origin. `on_start` is called once
/// the paths and any earlier run are checked, and `on_frame` after each new frame is written.
/// Either may be empty.
PEANUT_API void record_run(const RunFiles& files, const DiskFile& start, const Schedule& schedule,
                           const Options& options,
                           const std::function<void(const RunStatus&)>& on_start,
                           const std::function<void(const Frame&)>& on_frame);

}  // namespace peanut
