// The measure is written from docs/conventions.md, and shares no code with the solver's.
#include "sweep/errors.hpp"

#include <algorithm>

#include "numerics/scalar.hpp"

namespace peanut::sweep {
namespace {

double largest_of(const Case& problem, const auto& value) {
  double largest = 0;
  for (std::size_t i = 0; i < problem.disks.size(); ++i) {
    const double own = value(i, problem.disks[i].radius);
    if (!(own <= largest)) largest = std::isnan(own) ? INFINITY : own;
  }
  return largest;
}

double speed_of(Complex velocity, double spin, double radius) {
  return std::max(length(velocity), std::abs(spin) * radius);
}

/// What the drive would give a lone disk, by a solve of each disk alone.
double lone_speed(const Case& problem) {
  const Problem& given = problem.problem;
  return largest_of(problem, [&](std::size_t i, double radius) {
    const Gradient& g = given.background.gradient;
    double speed = std::hypot(g.xx, (g.xy + g.yx) / 2) * radius / 2;
    if (const auto* channel = std::get_if<Channel>(&problem.options.walls)) {
      const Background& b = given.background;
      const auto [lower, upper] = b.wall_speeds;
      speed = std::max(
          {std::abs(upper - lower) / (channel->upper - channel->lower) * radius / 4,
           std::abs(b.pressure_gradient) * square(radius) / (4 * problem.options.viscosity),
           b.velocity.x == 0 ? 0 : std::abs(b.velocity.x - (lower + upper) / 2)});
    }
    if (!given.squirmers.empty()) speed = std::abs(given.squirmers[i].b1) / 2;
    if (!given.loads.empty() && !given.held[i]) {
      speed = speed_of(to_complex(given.loads[i].force), given.loads[i].torque, 1 / radius) /
              (4 * pi * problem.options.viscosity);
    }
    if (given.slip)
      speed = std::max(speed, length(to_complex(given.slip(i, std::array{1.0})[0])) / 4);
    return speed;
  });
}

/// A lone disk moves with a background flow, which a locked body does not.
double carried_speed(const Case& problem) {
  const auto& flow = problem.problem.background.flow;
  return !flow ? 0 : largest_of(problem, [&](std::size_t i, double) {
    return length(to_complex(flow(std::array{problem.disks[i].center})[0]));
  });
}

struct Scales {
  Scales(const Case& problem, const Results& results) {
    const double drag = 4 * pi * problem.options.viscosity;
    const double widest = std::ranges::max(problem.disks, {}, &Disk::radius).radius;
    const double lone = lone_speed(problem);
    speed = std::max(1e-4 * std::max(lone, carried_speed(problem)),
                     largest_of(problem, [&](std::size_t i, double radius) {
                       return speed_of(to_complex(results.motions[i].velocity),
                                       results.motions[i].angular_velocity, radius);
                     }));
    force = std::max(1e-4 * drag * lone, largest_of(problem, [&](std::size_t i, double radius) {
                       return speed_of(to_complex(results.loads[i].force), results.loads[i].torque,
                                       1 / radius);
                     }));
    const Background& background = problem.problem.background;
    const bool strains = background.flow || background.gradient.xx != 0 ||
                         (problem.drive.starts_with("walls") && background.container_spin == 0);
    const bool all_held = std::ranges::count(problem.problem.held, false) == 0;
    stresslet = std::max(
        {largest_of(problem,
                    [&](std::size_t i, double) {
                      return std::hypot(results.stresslets[i].xx, results.stresslets[i].xy);
                    }),
         force * widest, strains ? 0 : drag * widest * std::max(speed, all_held ? lone : 0)});
  }

  double speed;
  double force;
  double stresslet;
};

Results results_of(const Solution& solution) {
  return {solution.motions, solution.loads, solution.stresslets};
}

double error_of(const Case& problem, const Results& got, const Results& expected) {
  const Scales scales(problem, expected);
  const auto share = [](double error, double scale) { return error == 0 ? 0 : error / scale; };
  return largest_of(problem, [&](std::size_t i, double radius) {
    return std::max(
        {share(speed_of(
                   to_complex(got.motions[i].velocity) - to_complex(expected.motions[i].velocity),
                   got.motions[i].angular_velocity - expected.motions[i].angular_velocity, radius),
               scales.speed),
         share(speed_of(to_complex(got.loads[i].force) - to_complex(expected.loads[i].force),
                        got.loads[i].torque - expected.loads[i].torque, 1 / radius),
               scales.force),
         share(std::hypot(got.stresslets[i].xx - expected.stresslets[i].xx,
                          got.stresslets[i].xy - expected.stresslets[i].xy),
               scales.stresslet)});
  });
}

/// The work of each solve's loads on the other's motions is the same. Returns the least error of
/// the two solves that could explain the difference.
double reciprocity_error(const Case& problem, const Results& first, const Results& second) {
  double difference = 0;
  double allowed = 0;
  for (const auto& [loads, motions, sign] :
       {std::tuple(&first, &second, 1), {&second, &first, -1}}) {
    const double force_scale = Scales(problem, *loads).force;
    const double speed_scale = Scales(problem, *motions).speed;
    for (std::size_t i = 0; i < problem.disks.size(); ++i) {
      const auto& [force, torque] = loads->loads[i];
      const auto& [velocity, spin] = motions->motions[i];
      const double radius = problem.disks[i].radius;
      difference += sign * (dot(to_complex(force), to_complex(velocity)) + torque * spin);
      // A joint's load is a result too.
      if (!problem.problem.bodies.empty() && problem.problem.bodies[i] >= 0)
        allowed += force_scale * (length(to_complex(velocity)) + std::abs(spin) * radius);
      allowed += problem.problem.held[i]
                     ? force_scale * (length(to_complex(velocity)) + std::abs(spin) * radius)
                     : speed_scale * (length(to_complex(force)) + std::abs(torque) / radius);
    }
  }
  return std::abs(difference) / allowed;
}

}  // namespace

Errors measure_errors(const Case& problem) {
  const Suspension suspension(problem.disks, problem.options);
  const Solution solution = suspension.solve(problem.problem);
  Errors errors{solution.report};
  const Results results = results_of(solution);
  if (problem.exact) errors.exact = error_of(problem, results, *problem.exact);
  if (!solution.report.converged) return errors;
  errors.residual = std::ranges::max(solution.boundary_residuals());
  if (problem.reciprocal) {
    const Solution other = suspension.solve(*problem.reciprocal);
    if (other.report.converged)
      errors.reciprocity = reciprocity_error(problem, results, results_of(other));
  }
  Options tighter = problem.options;
  tighter.network = Network::automatic;
  tighter.tolerance = std::max(tighter.tolerance / 100, 1e-10);
  if (tighter.tolerance < problem.options.tolerance / 5) {
    const Solution better = Suspension(problem.disks, tighter).solve(problem.problem);
    if (better.report.error_estimate < problem.options.tolerance / 5)
      errors.tighter = error_of(problem, results, results_of(better));
  }
  return errors;
}

}  // namespace peanut::sweep
