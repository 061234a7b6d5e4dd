#include "control/schedule.hpp"

#include <algorithm>

#include "control/orders.hpp"

namespace peanut::schedule {

// Lubrication magnifies what the lowest level misses on held disks, so it would be wasted.
int first_level(bool any_held) { return Orders::lowest_level + (any_held ? 1 : 0); }

// The measured errors of those levels in dense packings.
double first_reduction(bool any_held) { return any_held ? 3e-3 : 1e-3; }

// The error follows the residual. So go a little further if that lets the next level be the check,
// and less far if this one is.
double foreseen_reduction(double error, double tolerance) {
  constexpr double aim = 0.3;  // of the tolerance, since the error follows only roughly
  constexpr double furthest = step_reduction / 5;
  const double enough = aim * tolerance / error;
  return enough > furthest ? std::min(enough, check_reduction) : step_reduction;
}

bool far_from_done(double error, double reduction, double tolerance) {
  constexpr double doubt = 8;  // the most by which a forecast is seen to overstate the error
  return std::min(error, 1.0) * reduction > doubt * tolerance;
}

bool wants_cycle(double residual, double before, double target) {
  constexpr double near_enough = 1.5;  // a restart for less would gain nothing
  constexpr double least_gain = 0.9;   // beyond this, rounding has taken over
  return residual > near_enough * target && residual < least_gain * before;
}

bool proved_too_rough(double residual, double reckoned) {
  constexpr double usual_excess = 4;
  return residual > usual_excess * reckoned;
}

// Seven digits, less what orthogonalisation loses.
bool single_precision_suffices(double reduction) { return reduction > 3e-5; }

}  // namespace peanut::schedule
