#include "sweep/measure.hpp"

#include <numeric>

#include "sweep/surfaces.hpp"

namespace peanut::sweep {
namespace {

/// Spins count as speeds of the surface, and torques as forces on it.
double arm_of(const Case& problem, const std::string& name, std::size_t k) {
  if (name == "spin") return problem.disks[k].radius;
  return name == "torque" ? 1 / problem.disks[k].radius : 1;
}

double largest(const Case& problem, const Results& results, const std::string& name) {
  double most = 0;
  const auto found = results.find(name);
  for (std::size_t k = 0; found != results.end() && k < found->second.size(); ++k)
    most = std::max(most, std::abs(found->second[k]) * arm_of(problem, name, k));
  return most;
}

double widest_radius(const Case& problem) {
  return std::ranges::max(problem.disks, {}, &Disk::radius).radius;
}

/// What the loads and a pressure gradient would give a lone disk.
double loaded_speed(const Case& problem) {
  const Problem& given = problem.problem;
  double force = pi * std::abs(given.background.pressure_gradient) * square(widest_radius(problem));
  for (std::size_t i = 0; i < given.loads.size(); ++i) {
    if (given.held[i]) continue;
    force = std::max({force, length(to_complex(given.loads[i].force)),
                      std::abs(given.loads[i].torque) / problem.disks[i].radius});
  }
  return force / (4 * pi * problem.options.viscosity);
}

/// The flow without the disks, but for a channel's parabola.
Complex background_at(const Case& problem, Complex point) {
  const Background& background = problem.problem.background;
  const Walls& walls = problem.options.walls;
  if (const auto* container = std::get_if<Container>(&walls))
    return unit_i * background.container_spin * (point - to_complex(container->center));
  if (const auto* channel = std::get_if<Channel>(&walls)) {
    const auto [lower, upper] = background.wall_speeds;
    return std::lerp(lower, upper,
                     (point.imag() - channel->lower) / (channel->upper - channel->lower));
  }
  const auto* plane = std::get_if<PlaneWall>(&walls);
  return to_complex(background.velocity) +
         applied(background.gradient, point - unit_i * (plane != nullptr ? plane->y : 0)) +
         (background.flow ? to_complex(background.flow(std::array{to_vec(point)})[0]) : 0);
}

/// The largest speed that the drive sets between a surface and the background. A free disk follows
/// the background's velocity at its centre.
double imposed_speed(const Case& problem) {
  const Problem& given = problem.problem;
  const Background& background = given.background;
  double speed = 0;
  if (std::holds_alternative<Channel>(problem.options.walls) &&
      (background.sets_flux || background.velocity.x != 0))
    speed = std::abs(background.velocity.x -
                     (background.wall_speeds[0] + background.wall_speeds[1]) / 2);
  std::array<double, 16> angles{};
  std::iota(angles.begin(), angles.end(), 0.0);
  for (std::size_t i = 0; i < problem.disks.size(); ++i) {
    const Complex center = to_complex(problem.disks[i].center);
    const Motion motion = !given.held[i]          ? Motion{to_vec(background_at(problem, center))}
                          : given.motions.empty() ? Motion{}
                                                  : given.motions[i];
    const std::vector<Complex> velocities = surface_velocities(problem, motion, i, angles);
    for (std::size_t k = 0; k < angles.size(); ++k) {
      const Complex point = center + std::polar(problem.disks[i].radius, angles[k]);
      speed = std::max(speed, length(velocities[k] - background_at(problem, point)));
    }
  }
  return speed;
}

double surface_speed(const Case& problem, const Results& results) {
  double speed = 0;
  for (std::size_t i = 0; i < problem.disks.size(); ++i) {
    speed = std::max(speed, std::abs(results.at("velocity")[i]) +
                                std::abs(results.at("spin")[i]) * problem.disks[i].radius);
  }
  return speed;
}

std::map<std::string, double> flow_scales(const Case& problem, const Results& results) {
  const auto most = [&](const char* name) { return largest(problem, results, name); };
  const Options& options = problem.options;
  const Background& background = problem.problem.background;
  const double drag = 4 * pi * options.viscosity;
  const double widest = widest_radius(problem);
  const double imposed = imposed_speed(problem);
  const double lone = std::max(imposed, loaded_speed(problem));
  const double speed =
      std::max({1e-4 * lone, most("velocity"), most("spin"), most("flow_at_infinity")});
  const double force = std::max({1e-4 * drag * lone, most("force"), most("torque")});
  const bool strains = background.flow || background.gradient.xx != 0 ||
                       background.gradient.xy + background.gradient.yx != 0 ||
                       background.pressure_gradient != 0 ||
                       background.wall_speeds[0] != background.wall_speeds[1];
  const bool all_held = std::ranges::count(problem.problem.held, false) == 0;
  const double stresslet =
      std::max({most("stresslet"), force * widest,
                strains ? 0 : drag * widest * std::max(speed, all_held ? lone : 0)});
  std::map<std::string, double> scales{{"velocity", speed},         {"spin", speed},
                                       {"flow_at_infinity", speed}, {"force", force},
                                       {"torque", force},           {"stresslet", stresslet}};
  const auto own_size_or = [&](const char* name, double share) {
    return scales[name] = std::max(most(name), share);
  };
  own_size_or("body_stresslet", stresslet);
  if (const auto& box = options.box) {
    own_size_or("bulk_stress", stresslet / (box->lx * box->ly));
    own_size_or("pressure_gradient", force / (box->lx * box->ly));
  }
  if (const auto* channel = std::get_if<Channel>(&options.walls)) {
    const double stress = own_size_or("wall_stress", force / channel->length);
    own_size_or("pressure_gradient", stress / (channel->upper - channel->lower));
    own_size_or("mean_velocity", std::max(speed, imposed));
  }
  if (const auto* container = std::get_if<Container>(&options.walls))
    own_size_or("container_torque", force * container->radius);

  own_size_or("flow", scales["surface"] = std::max({speed, surface_speed(problem, results), imposed,
                                                    most("mean_velocity")}));
  scales["vorticity"] = own_size_or("pressure", options.viscosity * most("vorticity"));
  return scales;
}

std::map<std::string, double> conduction_scales(const Case& problem, const Results& results) {
  const Electrodes given = problem.electrodes.value_or(Electrodes{.applied_field = {1, 0}});
  const Complex field = to_complex(given.applied_field);
  double voltage = length(field) * widest_radius(problem);
  double given_voltage = 0;
  for (std::size_t i = 0; i < problem.disks.size(); ++i) {
    const double applied = -dot(field, to_complex(problem.disks[i].center));
    voltage = std::max(voltage, std::abs(results.at("voltage")[i] - applied));
    if (!given.held.empty() && given.held[i])
      given_voltage = std::max(given_voltage, std::abs(given.voltages[i]));
  }
  return {{"voltage", voltage},
          {"potential", voltage},
          {"charge", std::max(largest(problem, results, "charge"), 2e-4 * pi * given_voltage)},
          {"conductivity", largest(problem, results, "conductivity")}};
}

/// Where the pressure's constant is arbitrary, sets its mean over the open fluid to zero.
Results levelled(const Case& problem, Results results) {
  const bool is_closed = problem.options.box || problem.options.walls.index() > 1;
  const auto found = results.find("pressure");
  if (!is_closed || found == results.end()) return results;
  Complex sum;
  double weights = 0;
  for (std::size_t k = 0; k < problem.probes.size(); ++k) {
    const double weight = square(std::min(problem.probes[k].width, widest_radius(problem)));
    sum += weight * found->second[k];
    weights += weight;
  }
  for (Complex& value : found->second) value -= sum / weights;
  return results;
}

/// What the error of entry k of a result may be.
double allowed(const Case& problem, const std::map<std::string, double>& scales,
               const std::string& name, std::size_t k) {
  const double scale = scales.at(name);
  if (name == "potential") return scale * field_bound(problem);
  if (name == "flow") {
    const double squeezed =
        scales.at("surface") * std::sqrt(widest_radius(problem) / problem.probes[k].width);
    return std::max(scale, squeezed) * field_bound(problem);
  }
  if (name != "pressure" && name != "vorticity")
    return scale * problem.options.tolerance / arm_of(problem, name, k);
  const double viscosity = problem.options.viscosity;
  const double smallest = std::ranges::min(problem.disks, {}, &Disk::radius).radius;
  const double width = std::min(problem.probes[k].width, smallest);
  const double stress = std::max({scale, viscosity * scales.at("surface") / width,
                                  scales.at("force") / std::sqrt(width * smallest)});
  // The derivatives of a flow lose about as much as its highest mode. Most cases need 1, and one
  // in a thousand over 10.
  constexpr double lost_by_derivatives = 100;
  return lost_by_derivatives * field_bound(problem) * stress / (name == "pressure" ? 1 : viscosity);
}

}  // namespace

void Error::raise(double share, const std::string& result) {
  if (!(share <= of_bound)) *this = {std::isnan(share) ? HUGE_VAL : share, result};
}

std::map<std::string, double> scales_of(const Case& problem, const Results& results) {
  return (problem.conducts() ? conduction_scales : flow_scales)(problem, results);
}

double field_bound(const Case& problem) {
  const auto [least, most] = std::ranges::minmax(problem.disks, {}, &Disk::radius);
  return std::max(problem.options.tolerance, most.radius > 12 * least.radius ? 1e-6 : 1e-7);
}

Error error_of(const Case& problem, const Results& got, const Results& expected) {
  const Results ours = levelled(problem, got);
  const Results theirs = levelled(problem, expected);
  Results best = theirs;
  best.insert(ours.begin(), ours.end());
  const std::map<std::string, double> scales = scales_of(problem, best);
  Error error;
  for (const auto& [name, values] : ours) {
    const auto other = theirs.find(name);
    for (std::size_t k = 0; other != theirs.end() && k < values.size(); ++k) {
      const double miss = std::abs(values[k] - other->second.at(k));
      error.raise(miss == 0 ? 0 : miss / allowed(problem, scales, name, k), name);
    }
  }
  return error;
}

}  // namespace peanut::sweep
