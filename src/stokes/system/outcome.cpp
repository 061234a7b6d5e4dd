#include "stokes/system/outcome.hpp"

#include <numeric>

namespace peanut {
namespace {

// Lubrication can leave almost no motion, or a shared motion almost no load.
constexpr double least_share = 1e-4;

template <class Kind>
double size_of(const RigidParts<Kind>& rigid, double arm) {
  double size = 0;
  raise_to(size, length(rigid.linear));
  raise_to(size, std::abs(rigid.angular) * arm);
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

double disk_speed(const Geometry& geometry, const Loading& loading, const Outcome& outcome) {
  double speed = least_share * loading.lone_speed;
  for (std::size_t i = 0; i < outcome.motions.size(); ++i)
    raise_to(speed, size_of(outcome.motions[i], geometry.radius(i)));
  return speed;
}

double disk_motion_error(const Geometry& geometry, const Outcome& rough, const Outcome& better) {
  double error = 0;
  for (std::size_t i = 0; i < better.motions.size(); ++i)
    raise_to(error, size_of(rough.motions[i] - better.motions[i], geometry.radius(i)));
  return error;
}

/// `load` is the largest on any disk, which bounds a disk's share in each sum.
double wall_difference(const Geometry& geometry, const Loading& loading, const Outcome& rough,
                       const Outcome& better, double load) {
  if (const double radius = geometry.arrangement.walls[0].radius; radius > 0) {
    const double torque = container_torque(geometry, better);
    return ratio(std::abs(container_torque(geometry, rough) - torque),
                 std::max(std::abs(torque), load * radius));
  }
  if (!geometry.is_channel()) return 0;
  const Lattice& cell = geometry.arrangement.lattice.value();
  const ChannelFlow a = channel_flow(geometry, loading, rough);
  const ChannelFlow b = channel_flow(geometry, loading, better);
  const double stress =
      std::max({std::abs(b.wall_stress[0]), std::abs(b.wall_stress[1]), load / cell.shortest()});
  double error = ratio(std::abs(a.mean_velocity - b.mean_velocity),
                       std::max(speed_scale(geometry, loading, better), loading.imposed_speed));
  for (int side = 0; side < 2; ++side)
    raise_to(error, ratio(std::abs(a.wall_stress[side] - b.wall_stress[side]), stress));
  raise_to(error,
           ratio(std::abs(a.pressure_gradient - b.pressure_gradient),
                 std::max(std::abs(b.pressure_gradient), stress * cell.shortest() / cell.area())));
  return error;
}

}  // namespace

Complex total_stresslet(const Outcome& outcome) {
  return total(outcome.stresslets) + total(outcome.joint_stresslets);
}

ChannelFlow channel_flow(const Geometry& geometry, const Loading& loading, const Outcome& outcome) {
  const Lattice& cell = geometry.arrangement.lattice.value();
  const double width = cell.area() / cell.shortest();
  double moment = (total(outcome.stresslets) - outcome.solid_stresslet).imag();
  for (Index disk = 0; disk < geometry.size(); ++disk) {
    const RigidLoad& load = outcome.loads[disk];
    moment +=
        load.linear.real() * geometry.arrangement.walls[1].distance(geometry.tree()[disk].center) +
        load.angular / 2;
  }
  const Background& background = loading.problem.background;
  const double gradient = outcome.pressure_gradient;
  const double lower = background.gradient.xy * geometry.arrangement.unit + moment / cell.area() -
                       gradient * width / 2;
  return {{lower, net_force(outcome).real() / cell.shortest() - gradient * width - lower},
          (background.wall_speeds[0] + background.wall_speeds[1]) / 2 + outcome.uniform_flow.real(),
          gradient};
}

double container_torque(const Geometry& geometry, const Outcome& outcome) {
  double torque = 0;
  for (Index disk = 0; disk < geometry.size(); ++disk) {
    const RigidLoad& load = outcome.loads[disk];
    torque +=
        load.angular +
        cross(geometry.tree()[disk].center - geometry.arrangement.walls[0].origin, load.linear);
  }
  return torque;
}

Motion motion_in(const detail::Setup& setup, const Loading& loading, const Outcome& outcome,
                 Index disk) {
  const Index source = setup.geometry.tree().original(disk);
  if (!loading.held[disk])
    return {to_vec(outcome.motions[disk].linear +
                   applied(loading.problem.background.gradient, loading.shift(source))),
            outcome.motions[disk].angular / setup.unit()};
  const std::vector<Motion>& given = loading.problem.motions;
  return given.empty() ? Motion{} : given[source];
}

double speed_scale(const Geometry& geometry, const Loading& loading, const Outcome& outcome) {
  return std::max(disk_speed(geometry, loading, outcome), length(outcome.uniform_flow));
}

double motion_difference(const Geometry& geometry, const Outcome& rough, const Outcome& better,
                         double speed) {
  double error = disk_motion_error(geometry, rough, better);
  raise_to(error, length(rough.uniform_flow - better.uniform_flow));
  return ratio(error, speed);
}

double difference(const Geometry& geometry, const Loading& loading, const Outcome& rough,
                  const Outcome& better) {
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
  for (std::size_t k = 0; k < better.joint_stresslets.size(); ++k) {
    // The bodies' own stresslets are results too, but their larger size must not loosen the disks'.
    const auto whole = [&](const Outcome& outcome) {
      Complex sum = outcome.joint_stresslets[k];
      for (const Joints::Member& member : loading.joints.bodies()[k])
        sum += outcome.stresslets[member.disk];
      return sum / largest;
    };
    raise_to(body_error, length(whole(rough) - whole(better)));
    raise_to(body_stresslet, length(whole(better)));
  }
  for (std::size_t k = 0; k < better.touches.size(); ++k) {
    raise_to(load_error, length(rough.touches[k] - better.touches[k]));
    raise_to(load, length(better.touches[k]));
  }
  // A channel's mean velocity is a result of its own, and may dwarf the speeds of its disks.
  const bool in_channel = geometry.is_channel();
  const double speed = std::max((in_channel ? disk_speed : speed_scale)(geometry, loading, better),
                                loading.any_free ? 0 : loading.lone_speed);
  load = std::max(load, least_share * 4 * pi * loading.pressing_speed());
  // Stresslets are the result that a background flow is asked for. Elsewhere they count as speeds.
  stresslet = std::max({stresslet, load, loading.has_background ? 0 : 4 * pi * speed});
  double error = std::max({in_channel ? ratio(disk_motion_error(geometry, rough, better), speed)
                                      : motion_difference(geometry, rough, better, speed),
                           ratio(load_error, load), ratio(stresslet_error, stresslet),
                           ratio(body_error, std::max(stresslet, body_stresslet))});
  if (geometry.has_walls())
    return std::max(error, wall_difference(geometry, loading, rough, better, load));
  if (const auto& lattice = geometry.arrangement.lattice) {
    // The bulk results are sums, in which small errors can add up while the values cancel.
    const Complex fluid = 2 * lattice->area() * strain_of(loading.problem.background.gradient) *
                          geometry.arrangement.unit;
    const Complex stress = total_stresslet(better);
    const Complex force = net_force(better);
    error = std::max({error,
                      ratio(length(total_stresslet(rough) - stress),
                            std::max(length(fluid + stress), stresslet * largest)),
                      ratio(length(net_force(rough) - force), std::max(length(force), load))});
  }
  return error;
}

double drag_difference(const Outcome& rough, const Outcome& better) {
  return ratio(length(net_force(rough) - net_force(better)), length(net_force(better)));
}

}  // namespace peanut
