#include "stokes/problem/difference.hpp"

#include <numeric>

namespace peanut::stokes {
namespace {

template <class Kind>
double size_of(const RigidParts<Kind>& rigid, double arm) {
  double size = 0;
  raise_to(size, length(rigid.linear));
  raise_to(size, std::abs(rigid.angular) * arm);
  return size;
}

double disk_speed(const Loading& loading, const Outcome& outcome) {
  double speed = accuracy::least_scale * loading.lone_speed;
  for (std::size_t i = 0; i < outcome.motions.size(); ++i)
    raise_to(speed, size_of(outcome.motions[i], loading.geometry().radius(i)));
  return speed;
}

double disk_motion_error(const Geometry& geometry, const Outcome& rough, const Outcome& better) {
  double error = 0;
  for (std::size_t i = 0; i < better.motions.size(); ++i)
    raise_to(error, size_of(rough.motions[i] - better.motions[i], geometry.radius(i)));
  return error;
}

}  // namespace

double speed_scale(const Loading& loading, const Outcome& outcome) {
  return std::max(
      {disk_speed(loading, outcome), length(outcome.uniform_flow), loading.imposed_speed});
}

double motion_difference(const Geometry& geometry, const Outcome& rough, const Outcome& better,
                         double speed) {
  double error = disk_motion_error(geometry, rough, better);
  raise_to(error, length(rough.uniform_flow - better.uniform_flow));
  return relative(error, speed);
}

double difference(const Loading& loading, const Outcome& rough, const Outcome& better) {
  const Geometry& geometry = loading.geometry();
  const double largest = geometry.arrangement.largest_radius;
  double load_error = 0;
  double stresslet_error = 0;
  double load = 0;
  double stresslet = 0;
  double body_error = 0;
  double body_stresslet = 0;
  for (std::size_t i = 0; i < better.motions.size(); ++i) {
    const double radius = geometry.radius(i);
    raise_to(load_error, size_of(rough.loads[i] - better.loads[i], 1 / radius));
    raise_to(stresslet_error, length(rough.stresslets[i] - better.stresslets[i]) / largest);
    raise_to(load, size_of(better.loads[i], 1 / radius));
    raise_to(stresslet, length(better.stresslets[i]) / largest);
  }
  for (std::size_t k = 0; k < better.body_stresslets.size(); ++k) {
    // The bodies' own stresslets are results too, but their larger size must not loosen the disks'.
    const auto whole = [&](const Outcome& outcome) {
      Complex sum = outcome.body_stresslets[k];
      for (const RigidBodies::Member& member : loading.bodies.members()[k])
        sum += outcome.stresslets[member.disk];
      return sum / largest;
    };
    raise_to(body_error, length(whole(rough) - whole(better)));
    raise_to(body_stresslet, length(whole(better)));
  }
  for (std::size_t k = 0; k < better.contact_forces.size(); ++k) {
    raise_to(load_error, length(rough.contact_forces[k] - better.contact_forces[k]));
    raise_to(load, length(better.contact_forces[k]));
  }
  // Elsewhere a uniform flow is a result of the domain, and may dwarf the speeds of the disks.
  const bool has_infinity = geometry.domain->is_unbounded();
  const double speed =
      std::max({disk_speed(loading, better), has_infinity ? length(better.uniform_flow) : 0,
                loading.any_free ? 0 : loading.lone_speed});
  load = std::max(load, accuracy::least_scale * 4 * pi * loading.pressing_speed());
  // Stresslets are the result that a background flow is asked for. Elsewhere they count as speeds.
  stresslet = std::max({stresslet, load, loading.has_background ? 0 : 4 * pi * speed});
  return std::max({has_infinity ? motion_difference(geometry, rough, better, speed)
                                : relative(disk_motion_error(geometry, rough, better), speed),
                   relative(load_error, load), relative(stresslet_error, stresslet),
                   relative(body_error, std::max(stresslet, body_stresslet)),
                   geometry.domain->difference(geometry, loading.problem.background, rough, better,
                                               {speed_scale(loading, better), load, stresslet})});
}

double drag_difference(const Outcome& rough, const Outcome& better) {
  return relative(length(rough.net_force() - better.net_force()), length(better.net_force()));
}

}  // namespace peanut::stokes
