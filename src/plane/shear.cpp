#include "plane/shear.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plane/geometry/wall.hpp"

namespace peanut {

Background background_at(double time, Background given, const Schedule& schedule) {
  Gradient& g = given.gradient;
  if (schedule.shear_rate) g.xy = schedule.shear_rate(time);
  if (schedule.shear_rate && !std::isfinite(g.xy))
    throw InputError(fmt::format("the shear rate at time {:.6g} is {}", time, g.xy));
  double factor = schedule.shear_period == 0 ? 1 : std::cos(2 * pi * time / schedule.shear_period);
  for (const double reversal : schedule.reverse_at) factor *= time >= reversal ? -1 : 1;
  for (double* rate : {&g.xx, &g.xy, &g.yx, &g.yy, &given.container_spin}) *rate *= factor;
  for (double& speed : given.wall_speeds) speed *= factor;
  return given;
}

void check_shear(const Background& given, const Schedule& schedule, const Walls& walls) {
  if (schedule.shear_rate && area_within(walls))
    throw InputError(
        "a channel or a container forbids a shear rate; move its walls, with a period or "
        "reversals");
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
  const Gradient& g = given.gradient;
  const bool moves_walls = given.wall_speeds != std::array{0.0, 0.0} || given.container_spin != 0;
  if (shear_varies(schedule) && !schedule.shear_rate && g.xx == 0 && g.xy == 0 && g.yx == 0 &&
      !moves_walls)
    throw InputError("a period or a reversal needs a shear, another gradient, or walls that move");
}

}  // namespace peanut
