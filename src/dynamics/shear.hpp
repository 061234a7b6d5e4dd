#pragma once

#include "peanut/simulate.hpp"

namespace peanut {

inline bool shear_varies(const Schedule& schedule) {
  return schedule.shear_period != 0 || !schedule.reverse_at.empty() || schedule.shear_rate;
}

}  // namespace peanut
