#pragma once

#include "stokes/system/loading.hpp"

namespace peanut {

/// The results for every disk, in the geometry's order and units.
struct Outcome {
  std::vector<RigidMotion> motions;  ///< Of free disks.
  std::vector<RigidLoad> loads;
  std::vector<Complex> stresslets;
  Complex uniform_flow;
  /// The forces of solid contacts. The loads of free disks, and the stresslets, hold them too.
  std::vector<Complex> touches{};
  /// Their part of the sum of the stresslets.
  Complex solid_stresslet{};
  /// Along a channel.
  double pressure_gradient = 0;
  /// By body of the joints: the moment of its disks' forces, less the solid contacts'.
  std::vector<Complex> joint_stresslets{};
};

/// Of a free or held disk, in the user's units.
Motion motion_in(const detail::Setup& setup, const Loading& loading, const Outcome& outcome,
                 Index disk);

/// Of all disks and joints.
Complex total_stresslet(const Outcome& outcome);

/// By the reciprocal theorem, from the loads and the stresslets.
ChannelFlow channel_flow(const Geometry& geometry, const Loading& loading, const Outcome& outcome);
double container_torque(const Geometry& geometry, const Outcome& outcome);

/// The largest speed of a disk's surface, or a share of what a lone disk would reach.
double speed_scale(const Geometry& geometry, const Loading& loading, const Outcome& outcome);

/// The largest difference, in the measure of Options::tolerance.
double difference(const Geometry& geometry, const Loading& loading, const Outcome& rough,
                  const Outcome& better);

/// That of the motions alone, over a speed.
double motion_difference(const Geometry& geometry, const Outcome& rough, const Outcome& better,
                         double speed);

/// That of the net force, over the net force.
double drag_difference(const Outcome& rough, const Outcome& better);

}  // namespace peanut
