#pragma once

#include "peanut/simulate.hpp"

namespace peanut {

inline bool shear_varies(const Schedule& schedule) {
  return schedule.shear_period != 0 || !schedule.reverse_at.empty() || schedule.shear_rate;
}

/// The background's gradient at a time of the run.
Gradient gradient_at(double time, Gradient given, const Schedule& schedule);

/// Throws InputError for an unusable period or reversal.
void check_shear(const Gradient& given, const Schedule& schedule);

}  // namespace peanut
