#include "stokes/system/outcome.hpp"

#include <limits>
#include <numeric>

namespace peanut {
namespace {

// Lubrication can leave almost no motion, or a shared motion almost no load.
constexpr double least_share = 1e-4;

/// Unlike std::max, it lets no NaN pass for a small error.
void raise(double& largest, double value) {
  largest = std::isnan(value) ? std::numeric_limits<double>::infinity() : std::max(largest, value);
}

template <class Kind>
double size_of(const RigidParts<Kind>& rigid, double arm) {
  double size = 0;
  raise(size, length(rigid.linear));
  raise(size, std::abs(rigid.angular) * arm);
  return size;
}

Complex total(const std::vector<Complex>& values) {
  return std::accumulate(values.begin(), values.end(), Complex());
}

Complex net_force(const Outcome& outcome) {
  return std::accumulate(outcome.loads.begin(), outcome.loads.end(), RigidLoad{}).linear;
}

double ratio(double error, double scale) {
  if (!std::isfinite(error)) return error;
  return error == 0 ? 0 : error / scale;
}

}  // namespace

Motion motion_in(const detail::Setup& setup, const Loading& loading, const Outcome& outcome,
                 Index disk) {
  if (!loading.held[disk])
    return {to_vec(outcome.motions[disk].linear), outcome.motions[disk].angular / setup.unit()};
  const std::vector<Motion>& given = loading.problem.motions;
  return given.empty() ? Motion{} : given[setup.geometry.tree().original(disk)];
}

double speed_scale(const Geometry& geometry, const Loading& loading, const Outcome& outcome) {
  double speed = std::max(least_share * loading.lone_speed, length(outcome.uniform_flow));
  for (std::size_t i = 0; i < outcome.motions.size(); ++i) {
    raise(speed, size_of(outcome.motions[i], geometry.radius(i)));
  }
  return speed;
}

double motion_difference(const Geometry& geometry, const Outcome& rough, const Outcome& better,
                         double speed) {
  double error = length(rough.uniform_flow - better.uniform_flow);
  for (std::size_t i = 0; i < better.motions.size(); ++i)
    raise(error, size_of(rough.motions[i] - better.motions[i], geometry.radius(i)));
  return ratio(error, speed);
}

double difference(const Geometry& geometry, const Loading& loading, const Outcome& rough,
                  const Outcome& better) {
  const double largest = geometry.arrangement.largest_radius;
  double load_error = 0;
  double stresslet_error = 0;
  double load = 0;
  double stresslet = 0;
  for (std::size_t i = 0; i < better.motions.size(); ++i) {
    const double radius = geometry.radius(i);
    raise(load_error, size_of(rough.loads[i] - better.loads[i], 1 / radius));
    raise(stresslet_error, length(rough.stresslets[i] - better.stresslets[i]) / largest);
    raise(load, size_of(better.loads[i], 1 / radius));
    raise(stresslet, length(better.stresslets[i]) / largest);
  }
  for (std::size_t k = 0; k < better.touches.size(); ++k) {
    raise(load_error, length(rough.touches[k] - better.touches[k]));
    raise(load, length(better.touches[k]));
  }
  const double speed =
      std::max(speed_scale(geometry, loading, better), loading.any_free ? 0 : loading.lone_speed);
  load = std::max(load, least_share * 4 * pi * loading.lone_speed);
  // Stresslets are the result that a background flow is asked for. Elsewhere they count as speeds.
  stresslet = std::max({stresslet, load, loading.has_background ? 0 : 4 * pi * speed});
  double error = std::max({motion_difference(geometry, rough, better, speed),
                           ratio(load_error, load), ratio(stresslet_error, stresslet)});
  if (const auto& lattice = geometry.arrangement.lattice) {
    // The bulk results are sums, in which small errors can add up while the values cancel.
    const Complex fluid = 2 * lattice->area() * strain_of(loading.problem.background.gradient) *
                          geometry.arrangement.unit;
    const Complex stress = total(better.stresslets);
    const Complex force = net_force(better);
    error = std::max({error,
                      ratio(length(total(rough.stresslets) - stress),
                            std::max(length(fluid + stress), stresslet * largest)),
                      ratio(length(net_force(rough) - force), std::max(length(force), load))});
  }
  return error;
}

double drag_difference(const Outcome& rough, const Outcome& better) {
  return ratio(length(net_force(rough) - net_force(better)), length(net_force(better)));
}

}  // namespace peanut
