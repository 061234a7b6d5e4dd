#pragma once

#include "peanut/simulate.hpp"

namespace peanut {

inline bool shear_varies(const Schedule& schedule) {
  return schedule.shear_period != 0 || !schedule.reverse_at.empty() || schedule.shear_rate;
}

/// With its gradient, and the motion of its walls, at a time of the run.
Background background_at(double time, Background given, const Schedule& schedule);

/// Throws InputError for an unusable period or reversal.
void check_shear(const Background& given, const Schedule& schedule, const Walls& walls);

}  // namespace peanut
