#pragma once

#include "plane/geometry/arrangement.hpp"
#include "support.hpp"

namespace peanut {

inline std::vector<Frame> frames_of(const std::vector<Disk>& disks, const Problem& problem,
                                    const Schedule& schedule, const Options& options = {}) {
  std::vector<Frame> frames;
  simulate(disks, problem, schedule, options, [&](const Frame& frame) {
    EXPECT_TRUE(frame.converged) << "at " << frame.snapshot.time << ": "
                                 << frame.solution.report.notes.back();
    frames.push_back(frame);
  });
  return frames;
}

inline std::vector<Snapshot> run(const std::vector<Disk>& disks, const Problem& problem,
                                 const Schedule& schedule, const Options& options = {}) {
  std::vector<Snapshot> snapshots;
  for (const Frame& frame : frames_of(disks, problem, schedule, options))
    snapshots.push_back(frame.snapshot);
  return snapshots;
}

/// In smaller radii.
inline double narrowest(const Snapshot& snapshot) {
  const Arrangement arrangement(snapshot.disks, snapshot.box);
  double gap = 1;
  for (const Neighbours& pair : arrangement.pairs_within(1, false))
    gap = std::min(gap, pair.gap / arrangement.tree[pair.second].radius);
  return gap;
}

inline Problem sheared(double rate = 1) { return {.background = {{0, rate, 0, 0}}}; }

}  // namespace peanut
