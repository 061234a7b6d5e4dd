#pragma once

#include "dynamics/shear.hpp"

namespace peanut::stokes {

/// With its gradient, and the motion of its walls, at a time of the run.
Background background_at(double time, Background given, const Schedule& schedule);

/// Throws InputError for an unusable period or reversal.
void check_shear(const Background& given, const Schedule& schedule, const Walls& walls);

}  // namespace peanut::stokes
