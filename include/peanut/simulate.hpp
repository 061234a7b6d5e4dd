#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "peanut/errors.hpp"
#include "peanut/suspension.hpp"

namespace peanut {

/// All that a run needs to go on from one of its frames.
struct Snapshot {
  double time = 0;
  /// Never wrapped into a periodic cell, so that paths stay continuous.
  std::vector<Disk> disks{};
  /// Each starts at its squirmer's angle, or at zero.
  std::vector<double> angles{};
  /// The cell as the shear has carried it, with the tilt kept within half an edge.
  std::optional<Box> box{};
  double next_step = 0;
  /// The time over which a contact force stops an approach.
  double contact_time = 0;
};

struct Frame {
  Snapshot snapshot;
  /// At that instant. Loads and stresslets include the contact forces.
  Solution solution;
  /// Since the previous frame.
  int steps = 0;
  int solves = 0;
  /// Whether this solve and every step since the previous frame met the tolerance. If not, the
  /// solution's notes say what missed.
  bool converged = true;
  /// The contacts' part of each free disk's load. Empty without a contact gap.
  std::vector<Load> contact_loads{};
};

struct Schedule {
  double until = 0;
  /// Frames fall at multiples of this, and at `until`.
  double every = 0;
  /// If not zero, a frictionless force keeps surfaces this many smaller radii apart.
  double contact_gap = 0;
  /// Replaces Problem::loads, with one load per disk.
  std::function<std::vector<Load>(const Snapshot&)> loads{};
  /// A frame of the same run to continue after. The rest is then as if never interrupted.
  std::optional<Snapshot> resume{};
};

/// Two disks came as close as the solver supports. Frames already delivered stand.
class PEANUT_API CollisionError : public Error {
 public:
  explicit CollisionError(const DiskError& cause) : Error(cause.what()), cause_(cause) {}
  [[nodiscard]] const DiskError& cause() const { return cause_; }

 private:
  DiskError cause_;
};

/// Moves the disks with adaptive steps, each within Options::tolerance of the smallest radius.
/// Squirmers and slip turn with their disks. A periodic cell takes only a gradient that is a shear
/// along x.
PEANUT_API void simulate(std::span<const Disk> disks, const Problem& problem,
                         const Schedule& schedule, const Options& options,
                         const std::function<void(const Frame&)>& on_frame);

}  // namespace peanut
