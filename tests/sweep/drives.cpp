#include "sweep/drives.hpp"

#include <algorithm>

namespace peanut::sweep {
namespace {

void fill_loads_and_motions(Dice& dice, const Case& made, double speed, Problem& problem) {
  for (const Disk& disk : made.disks) {
    const double force = 10 * made.options.viscosity * speed;
    problem.loads.push_back(
        {to_vec(force * dice.point()), force * disk.radius * dice.between(-1, 1)});
    problem.motions.push_back(
        {to_vec(speed * dice.point()), speed / disk.radius * dice.between(-1, 1)});
  }
}

/// A Stokeslet of force 8 pi viscosity g.
struct PointForce {
  Complex position;
  Complex g;

  [[nodiscard]] Complex at(Complex point, double reference_length) const {
    const Complex arm = point - position;
    return g * (1 - std::log(length_squared(arm / reference_length))) +
           std::conj(g) * arm / std::conj(arm);
  }
};

/// The disks' surfaces follow the flow of point forces inside them, less a rigid motion.
void drive_by_singularities(Dice& dice, double speed, Case& made) {
  made.drive = "singularities";
  const double viscosity = made.options.viscosity;
  const double reference_length = std::ranges::max(made.disks, {}, &Disk::radius).radius;
  Problem& problem = made.problem;
  fill_loads_and_motions(dice, made, speed, problem);
  std::vector<Stress> stresslets;
  std::vector<PointForce> forces;
  const double depth = dice.between(0.1, 0.8);
  for (const Disk& disk : made.disks) {
    const Complex arm = depth * disk.radius * dice.direction();
    const Complex g = speed * dice.point();
    forces.push_back({to_complex(disk.center) + arm, g});
    problem.loads[stresslets.size()] = {to_vec(8 * pi * viscosity * g),
                                        8 * pi * viscosity * cross(arm, g)};
    const Complex stresslet = -4 * pi * viscosity * arm * g;
    stresslets.push_back({stresslet.real(), stresslet.imag()});
  }
  problem.slip = [forces, reference_length, disks = made.disks, motions = problem.motions](
                     std::size_t disk, std::span<const double> angles) {
    std::vector<Vec2> values;
    for (const double angle : angles) {
      const Complex arm = std::polar(disks[disk].radius, angle);
      Complex velocity =
          -to_complex(motions[disk].velocity) - unit_i * motions[disk].angular_velocity * arm;
      for (const PointForce& force : forces)
        velocity += force.at(to_complex(disks[disk].center) + arm, reference_length);
      values.push_back(to_vec(velocity));
    }
    return values;
  };
  made.exact = results_of_disks(problem.motions, problem.loads, stresslets);
}

/// Tangential, with one low harmonic and one that may lie far above the lowest orders.
void drive_by_slip(Dice& dice, double speed, Case& made) {
  made.drive = "slip";
  const double high = std::round(dice.scale(2, 70));
  const double share = dice.scale(1e-4, 1);
  made.problem.slip = [=](std::size_t disk, std::span<const double> angles) {
    std::vector<Vec2> values;
    for (const double angle : angles) {
      const double turned = angle + static_cast<double>(disk);
      values.push_back(to_vec(unit_i * std::polar(speed, angle) *
                              (std::sin(turned) + share * std::sin(high * turned))));
    }
    return values;
  };
}

/// That of a point force a little outside the disks.
void drive_by_flow(Dice& dice, double speed, Case& made) {
  made.drive = "flow";
  const Complex outward = dice.direction();
  const Disk& nearest = *std::ranges::max_element(made.disks, {}, [&](const Disk& disk) {
    return dot(to_complex(disk.center), outward) + disk.radius;
  });
  const PointForce force{
      to_complex(nearest.center) + (1 + dice.scale(0.03, 3)) * nearest.radius * outward,
      speed * dice.point()};
  made.problem.background.flow = [force, length = nearest.radius](std::span<const Vec2> points) {
    std::vector<Vec2> values;
    for (const Vec2 point : points) values.push_back(to_vec(force.at(to_complex(point), length)));
    return values;
  };
}

void drive_by_walls(Dice& dice, double speed, double largest, Case& made) {
  made.drive = "walls";
  Background& background = made.problem.background;
  if (const auto* container = std::get_if<Container>(&made.options.walls)) {
    background.container_spin = speed / container->radius;
  } else if (const auto* channel = std::get_if<Channel>(&made.options.walls)) {
    if (dice.chance(0.6))
      background.wall_speeds = {speed * dice.between(-1, 1), speed * dice.between(-1, 1)};
    if (dice.chance(0.5)) {
      background.pressure_gradient =
          10 * made.options.viscosity * speed / square(channel->upper - channel->lower);
    } else {
      background.velocity = {speed, 0};
    }
  } else {
    background.gradient.xy = speed / largest;
  }
}

}  // namespace

void drive(Dice& dice, Case& made) {
  const double speed = dice.scale(1e-6, 1e3);
  const double largest = std::ranges::max(made.disks, {}, &Disk::radius).radius;
  Problem& problem = made.problem;
  const double held_share = dice.chance(0.5) ? 0 : dice.chance(0.5) ? 1 : 0.4;
  for (std::size_t i = 0; i < made.disks.size(); ++i)
    problem.held.push_back(dice.chance(held_share));
  const bool has_walls = made.options.walls.index() != 0;
  switch (dice.below(made.options.box || has_walls ? 5 : 8)) {
    case 0:
    case 1:
      made.drive = "loads";
      made.reciprocal = problem;
      fill_loads_and_motions(dice, made, speed, problem);
      fill_loads_and_motions(dice, made, speed, *made.reciprocal);
      break;
    case 2: {
      if (has_walls) {
        drive_by_walls(dice, speed, largest, made);
        break;
      }
      made.drive = "gradient";
      const Complex strain = speed / largest * dice.point();
      problem.background = {
          {strain.real(), strain.imag(), speed / largest * dice.between(-1, 1), -strain.real()},
          to_vec(speed * dice.point())};
      break;
    }
    case 3:
      made.drive = "squirmers";
      for (std::size_t i = 0; i < made.disks.size(); ++i)
        problem.squirmers.push_back(
            {speed * dice.between(0, 1), speed * dice.between(-3, 3), dice.between(0, 7)});
      break;
    case 4:
      drive_by_slip(dice, speed, made);
      break;
    case 5:
      drive_by_flow(dice, speed, made);
      break;
    default:
      // Between two held disks the exact loads are what is left of huge ones, beyond rounding.
      if (made.gap < 1e-2) problem.held.assign(made.disks.size(), false);
      if (held_share > 0) problem.held[0] = true;
      drive_by_singularities(dice, speed, made);
  }
  if (held_share > 0) made.drive += held_share == 1 ? " held" : " mixed";
}

void join(Dice& dice, Case& made) {
  const auto* channel = std::get_if<Channel>(&made.options.walls);
  const double period = made.options.box     ? made.options.box->lx
                        : channel != nullptr ? channel->length
                                             : HUGE_VAL;
  std::vector<std::int64_t>& bodies = made.problem.bodies;
  bodies.assign(made.disks.size(), -1);
  for (std::size_t first = 0; first < bodies.size(); ++first) {
    if (made.problem.held[first] || bodies[first] >= 0 || dice.chance(0.2)) continue;
    const double reach = std::min(period / 6, made.disks[first].radius * dice.scale(2, 8));
    for (std::size_t k = first; k < bodies.size(); ++k) {
      if (!made.problem.held[k] && bodies[k] < 0 &&
          length(to_complex(made.disks[k].center) - to_complex(made.disks[first].center)) < reach)
        bodies[k] = static_cast<std::int64_t>(first);
    }
  }
  if (made.reciprocal) made.reciprocal->bodies = bodies;
  // The singularities' motions are not rigid.
  made.exact.reset();
}

void electrify(Dice& dice, Case& made) {
  const std::size_t kind = dice.below(4);
  made.drive = std::array{"perfect", "insulating", "good", "mixed"}[kind];
  for (std::size_t i = 0; i < made.disks.size(); ++i) {
    const std::array choices{HUGE_VAL, 0.0, dice.scale(10, 1e7), dice.scale(1e-6, 10)};
    made.conductivities.push_back(choices[kind < 3 ? kind : dice.below(4)]);
  }
  if (made.options.box && dice.chance(0.6)) return;
  const double volt = dice.scale(1e-6, 1e3);
  const double held_share = dice.chance(0.4) ? 0 : dice.chance(0.5) ? 1 : 0.5;
  Electrodes& electrodes = made.electrodes.emplace();
  for (const double conductivity : made.conductivities) {
    electrodes.held.push_back(std::isinf(conductivity) && dice.chance(held_share));
    electrodes.voltages.push_back(volt * dice.between(-1, 1));
    electrodes.charges.push_back(
        std::isinf(conductivity) && !made.options.box ? 10 * volt * dice.between(-1, 1) : 0);
  }
  const bool any_held = std::ranges::count(electrodes.held, true) > 0;
  const double largest = std::ranges::max(made.disks, {}, &Disk::radius).radius;
  if (!any_held || dice.chance(0.3))
    electrodes.applied_field = to_vec(volt / largest * dice.point());
  if (any_held && !made.options.box && dice.chance(0.5))
    electrodes.net_charge = volt * dice.between(-9, 9);
  made.options.reference_length = largest * dice.scale(0.01, 100);
  made.drive += any_held ? " held" : " floating";
}

}  // namespace peanut::sweep
