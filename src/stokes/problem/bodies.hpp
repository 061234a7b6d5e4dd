// What a Problem's bodies ask of a solve.
#pragma once

#include "peanut/suspension.hpp"
#include "plane/geometry/bodies.hpp"
#include "plane/setup.hpp"
#include "stokes/network/rigid_bodies.hpp"

namespace peanut::stokes {

/// The motion of a body's centre that goes with those of its disks, as they are given under a
/// `gradient`.
Motion body_motion(const BodyShape& body, std::span<const Motion> motions,
                   const Gradient& gradient);

/// Throws InputError for a body that is partly held, or held to no rigid motion, and for options
/// that cannot take bodies. The problem's gradient is that which the walls drag along.
void check_bodies(std::span<const BodyShape> bodies, std::span<const Disk> disks,
                  const Problem& problem, const Options& options);

/// Those of several disks that are not held.
RigidBodies free_bodies(std::span<const BodyShape> bodies, const PlaneSetup& setup,
                        const Problem& problem);

/// From a solution's rows.
std::vector<Body> sum_bodies(std::span<const BodyShape> bodies, const Solution& solution,
                             const Gradient& gradient);

}  // namespace peanut::stokes
