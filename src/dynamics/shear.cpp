#include "dynamics/shear.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "numerics/scalar.hpp"

namespace peanut {

Gradient gradient_at(double time, Gradient given, const Schedule& schedule) {
  if (schedule.shear_rate) given.xy = schedule.shear_rate(time);
  if (schedule.shear_rate && !std::isfinite(given.xy))
    throw InputError(fmt::format("the shear rate at time {:.6g} is {}", time, given.xy));
  double factor = schedule.shear_period == 0 ? 1 : std::cos(2 * pi * time / schedule.shear_period);
  for (const double reversal : schedule.reverse_at) factor *= time >= reversal ? -1 : 1;
  return {factor * given.xx, factor * given.xy, factor * given.yx, factor * given.yy};
}

void check_shear(const Gradient& given, const Schedule& schedule) {
  if (!(schedule.shear_period >= 0) || !std::isfinite(schedule.shear_period))
    throw InputError(
        fmt::format("the period of the shear must be positive, not {}", schedule.shear_period));
  double earlier = 0;
  for (const double time : schedule.reverse_at) {
    if (!(time > earlier) || !std::isfinite(time))
      throw InputError(
          fmt::format("the times of reversal must be positive and rise, and {} does not", time));
    earlier = time;
  }
  if (shear_varies(schedule) && !schedule.shear_rate && given.xx == 0 && given.xy == 0 &&
      given.yx == 0)
    throw InputError("a period or a reversal needs a shear, or another gradient");
}

}  // namespace peanut
