#pragma once

#include "peanut/simulate.hpp"
#include "plane/geometry/bodies.hpp"
#include "stokes/motion/coordinates.hpp"

namespace peanut::stokes {

/// The bodies of a run as they were at its start. Every later place is made from these, so that no
/// error of a step deforms them.
class RigidShapes {
 public:
  /// Moves the disks of `start` to the images that belong to their bodies. Throws InputError as a
  /// solve would.
  RigidShapes(Snapshot& start, const Problem& problem, const Options& options);

  /// Gives each body its own shape, at its centre of area and its first disk's angle.
  void restore(Coordinates& places) const;
  /// Gives the disks of each held body the velocities of its steady motion.
  void turn_held(const Snapshot& snapshot, std::vector<Motion>& motions) const;

 private:
  std::vector<BodyShape> bodies_;
  /// By body, if it is held and moves.
  std::vector<std::optional<Motion>> motions_;
  /// These two are by disk.
  std::vector<double> angles_;
  std::vector<double> areas_;
};

}  // namespace peanut::stokes
