#pragma once

#include "sweep/cases.hpp"

namespace peanut::sweep {

/// With the disk's slip.
std::vector<Complex> surface_velocities(const Case& problem, const Motion& motion, std::size_t disk,
                                        std::span<const double> angles);

/// The most that a solution's flow misses the velocity of a disk's surface by, at points of the
/// sweep's own, less what the rounding of those points explains.
double surface_miss(const Case& problem, const Solution& solution);

}  // namespace peanut::sweep
