#include "sweep/typed.hpp"

#include <algorithm>

namespace peanut::sweep {
namespace {

/// Centres in steps of `spacing`, and the rectangle after which they could repeat.
struct Pattern {
  const char* name;
  std::vector<Complex> centers;
  Box period;
};

Pattern grid(const char* name, int columns, int rows, bool is_staggered = false) {
  const double rise = is_staggered ? std::sqrt(0.75) : 1;
  Pattern pattern{name, {}, {1.0 * columns, rise * rows, is_staggered ? 0.5 * (rows % 2) : 0}};
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column)
      pattern.centers.emplace_back(column + (is_staggered ? 0.5 * (row % 2) : 0), rise * row);
  }
  return pattern;
}

Pattern draw_pattern(Dice& dice) {
  const int few = dice.one_of({2, 2, 3, 4});
  switch (dice.below(8)) {
    case 0:
      return grid("row", few, 1);
    case 1:
      return grid("column", 1, few);
    case 2:
      return grid("square lattice", few, dice.one_of({2, 3}));
    case 3:
      return grid("triangular lattice", few, dice.one_of({1, 2, 3}), true);
    case 4:
      return {"diagonal", {0, {0.6, 0.8}}, {1.6, 1.8}};
    default:
      return grid("one disk", 1, 1);
  }
}

/// Puts the pattern in a domain, which it may fill up to its gaps.
void type_layout(Dice& dice, Case& made) {
  const Pattern pattern = draw_pattern(dice);
  const double radius = dice.one_of({1.0, 1.0, 0.5, 2.0, 10.0});
  const auto gap = [&] {
    return dice.one_of({3.0, 1.0, 0.5, 0.4, 0.3, 0.2, 0.1, 0.1, 0.05, 0.02, 0.01, 1e-3, 1e-4});
  };
  const double between = gap();
  const double to_wall = gap();
  const double spacing = (2 + between) * radius;
  const double margin = (1 + to_wall) * radius;
  const double spare = dice.one_of({0, 0, 0, 1, 4}) * radius;
  const Complex first = radius * dice.one_of<Complex>({0, 0, {2, 0}, {1, 1}, {-3, 5}});
  Complex last = first;
  for (const Complex center : pattern.centers) {
    const Complex at = first + spacing * center;
    made.disks.push_back({to_vec(at), radius});
    last = {std::max(last.real(), at.real()), std::max(last.imag(), at.imag())};
  }
  if (made.disks.size() > 1 && dice.chance(0.15)) made.disks.back().radius /= 2;
  made.gap = between;
  made.layout = pattern.name;
  Options& options = made.options;
  const std::size_t domain = dice.below(6);
  if (domain == 0) return;
  if (domain == 1) {
    made.layout += " in a cell";
    options.box = Box{spacing * pattern.period.lx + spare, spacing * pattern.period.ly + spare,
                      spacing * pattern.period.tilt};
    return;
  }
  made.gap = std::min(between, to_wall);
  if (domain == 2) {
    made.layout += " above a wall";
    options.walls = PlaneWall{first.imag() - margin};
  } else if (domain == 3) {
    made.layout += " in a container";
    const Complex middle = (first + last) / 2.0;
    const Complex offset = dice.one_of<Complex>({1, -1, unit_i, -unit_i}) *
                           dice.one_of({0.0, 0.0, 0.01, 0.1, 0.5, 2.0}) * radius;
    double reach = 0;
    for (const Disk& disk : made.disks)
      reach = std::max(reach, length(to_complex(disk.center) - middle - offset));
    options.walls = Container{to_vec(middle + offset), reach + margin};
  } else {
    made.layout += " in a channel";
    const bool is_raised = dice.chance(0.5);
    options.walls = Channel{spacing * pattern.period.lx + dice.one_of({0, 2, 6}) * radius,
                            first.imag() - margin - (is_raised ? spare : 0),
                            last.imag() + margin + (is_raised ? 0 : spare)};
  }
}

/// A rigid motion of all the fluid, which every disk follows without a load.
void drive_rigidly(Dice& dice, Case& made) {
  made.drive = "rigid motion";
  Problem& problem = made.problem;
  Background& background = problem.background;
  Complex stream;
  double spin = 0;
  if (const auto* container = std::get_if<Container>(&made.options.walls)) {
    background.container_spin = spin = 1;
    stream = -unit_i * to_complex(container->center);
  } else if (std::holds_alternative<Channel>(made.options.walls)) {
    background.wall_speeds = {0.3, 0.3};
    stream = 0.3;
  } else if (made.options.walls.index() == 0) {
    stream = dice.one_of<Complex>({1, {1, 1}, {0.1, -0.7}});
    spin = made.options.box ? 0 : dice.one_of({0.0, 1.0, 0.3});
    if (made.options.box || dice.chance(0.5)) {
      background = {{0, -spin, spin, 0}, to_vec(stream)};
    } else {
      made.drive += " by a function";
      background.flow = [=](std::span<const Vec2> points) {
        std::vector<Vec2> values(points.size());
        std::ranges::transform(points, values.begin(), [&](Vec2 point) {
          return to_vec(stream + unit_i * spin * to_complex(point));
        });
        return values;
      };
    }
  }
  for (const Disk& disk : made.disks)
    problem.motions.push_back({to_vec(stream + unit_i * spin * to_complex(disk.center)), spin});
  const std::size_t count = made.disks.size();
  made.exact =
      results_of_disks(problem.motions, std::vector<Load>(count), std::vector<Stress>(count));
}

void drive_by_background(Dice& dice, Case& made) {
  made.drive = "background";
  Background& background = made.problem.background;
  if (std::holds_alternative<Container>(made.options.walls)) {
    background.container_spin = 1;
  } else if (std::holds_alternative<Channel>(made.options.walls)) {
    background = dice.one_of<Background>({{.pressure_gradient = -1},
                                          {.velocity = {1, 0}},
                                          {.wall_speeds = {0, 1}},
                                          {.wall_speeds = {-1, 1}},
                                          {.wall_speeds = {0, 1}, .sets_flux = true}});
  } else if (made.options.walls.index() != 0) {
    background.gradient.xy = 1;
  } else {
    background = dice.one_of<Background>({{{0, 1, 0, 0}}, {{1, 0, 0, -1}}, {{}, {1, 0}}});
  }
}

void type_flow(Dice& dice, Case& made) {
  Problem& problem = made.problem;
  const std::size_t count = made.disks.size();
  const std::size_t holding = dice.below(4);
  problem.held.assign(count, holding == 0);
  if (holding == 1) problem.held[0] = true;
  switch (dice.below(8)) {
    case 0:
    case 1:
    case 2: {
      made.drive = "loads";
      const auto [linear, angular] =
          dice.one_of<Load>({{{0, -1}, 0}, {{1, 0}, 0}, {{0, 0}, 1}, {{1, 1}, 1}});
      const int sign = dice.one_of({1, 1, -1});
      for (std::size_t i = 0; i < count; ++i) {
        const double factor = i % 2 == 0 ? 1 : sign;
        problem.loads.push_back({to_vec(factor * to_complex(linear)), factor * angular});
        problem.motions.push_back({problem.loads[i].force, problem.loads[i].torque});
      }
      if (holding < 2 && !made.options.box && made.options.walls.index() == 0 && dice.chance(0.5))
        problem.net_force = Vec2{};
      break;
    }
    case 3:
      made.drive = "squirmers";
      problem.squirmers.assign(count,
                               {1, dice.one_of({0.0, 1.0, -3.0}), dice.one_of({0.0, pi / 2})});
      break;
    case 4:
      drive_rigidly(dice, made);
      break;
    default:
      drive_by_background(dice, made);
  }
  if (holding < 2) made.drive += holding == 0 ? " held" : " mixed";
  // A cell of two would not tell which images belong together.
  const bool repeats = made.options.box || std::holds_alternative<Channel>(made.options.walls);
  if (holding != 3 || count < 2 || (repeats && !made.layout.starts_with("row")) ||
      (repeats && count < 3))
    return;
  made.drive += " joined";
  problem.bodies.assign(count, repeats || dice.chance(0.5) ? -1 : 0);
  problem.bodies[0] = problem.bodies[1] = 0;
}

void type_conduction(Dice& dice, Case& made) {
  const std::size_t count = made.disks.size();
  const double conductivity = dice.one_of({HUGE_VAL, HUGE_VAL, 0.0, 1.0, 10.0, 1000.0});
  made.conductivities.assign(count, conductivity);
  made.drive = "conduction";
  if (made.options.box) return;
  Electrodes& electrodes = made.electrodes.emplace();
  const bool is_perfect = std::isinf(conductivity);
  electrodes.held.assign(count, is_perfect && dice.chance(0.6));
  const int sign = dice.one_of({1, -1, 0});
  for (std::size_t i = 0; i < count; ++i) {
    electrodes.voltages.push_back(i % 2 == 0 ? 1 : sign);
    electrodes.charges.push_back(is_perfect ? electrodes.voltages[i] : 0);
  }
  if (!is_perfect || dice.chance(0.3))
    electrodes.applied_field = dice.one_of<Vec2>({{1, 0}, {0, 1}});
  if (electrodes.held[0] && dice.chance(0.5)) electrodes.net_charge = dice.one_of({0.0, 1.0});
  // That of the largest radius makes the capacitance of one disk singular.
  made.options.reference_length = 100;
}

}  // namespace

Case draw_typed(Dice& dice) {
  Case made;
  made.options.tolerance = dice.one_of({1e-3, 1e-4, 1e-5, 1e-5, 1e-5, 1e-6, 1e-7, 1e-8});
  made.options.viscosity = dice.one_of({1.0, 1.0, 1e-3, 2.5});
  type_layout(dice, made);
  (made.options.walls.index() == 0 && dice.chance(0.3) ? type_conduction : type_flow)(dice, made);
  return made;
}

}  // namespace peanut::sweep
