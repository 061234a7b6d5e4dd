// How walls drive a flow, and what they allow.
#pragma once

#include "peanut/suspension.hpp"
#include "stokes/network/network.hpp"

namespace peanut {

/// What drives a channel beside its walls, in the geometry's units and with a viscosity of 1.
struct ChannelDrive {
  /// The mean velocity if that is set. Else about that which the pressure gradient gives.
  [[nodiscard]] double rough_velocity(const Geometry& geometry,
                                      const ContactNetwork* network) const;

  bool sets_flux = false;
  /// Beyond that of the walls.
  double mean_velocity = 0;
  double pressure_gradient = 0;
};

ChannelDrive channel_drive(const Background& background, const Options& options, double unit);

/// Throws InputError for a flow that the walls forbid, and for the drive of a wall that is not
/// there.
void check_wall_drive(const Problem& problem, const Walls& walls, const Arrangement& arrangement);

/// That of the background, or between the walls of a channel.
double shear_rate_of(const Background& background, const Walls& walls);

/// With the linear flow that the walls drag along, as its gradient and velocity.
Background dragged_by_walls(Background background, const Walls& walls);

}  // namespace peanut
