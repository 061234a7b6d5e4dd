#include "sweep/layouts.hpp"

#include <algorithm>

namespace peanut::sweep {
namespace {

/// Each disk is rolled from a random side onto the earlier ones. Every other one rolls on until it
/// meets a second, which makes wedges and sealed pockets.
std::vector<Disk> heap(Dice& dice, std::size_t count, double ratio, double gap) {
  std::vector<Disk> disks{{{0, 0}, ratio}};
  while (disks.size() < count) {
    const double radius = disks.size() == 1 ? 1 : dice.scale(1, ratio);
    const double own_gap = dice.chance(0.5) ? gap : dice.scale(gap, std::max(gap, 1.0));
    const auto reach = [&](const Disk& other) {
      return other.radius + radius + (1 + 1e-4) * own_gap * std::min(radius, other.radius);
    };
    const Disk& first = disks[dice.below(disks.size())];
    const Disk& second = disks[dice.below(disks.size())];
    Complex direction = dice.direction();
    if (const Complex apart = to_complex(second.center) - to_complex(first.center); apart != 0.0) {
      const double cosine = (square(reach(first)) + length_squared(apart) - square(reach(second))) /
                            (2 * reach(first) * length(apart));
      if (std::abs(cosine) < 1) {
        direction = apart / length(apart) *
                    Complex(cosine, std::copysign(std::sqrt(1 - square(cosine)), direction.real()));
      }
    }
    const Complex center = to_complex(first.center) + reach(first) * direction;
    const auto clears = [&](const Disk& other) {
      return length(center - to_complex(other.center)) >= reach(other) - 1e-11;
    };
    if (std::ranges::all_of(disks, clears)) disks.push_back({to_vec(center), radius});
  }
  return disks;
}

}  // namespace

void lay_out(Dice& dice, Case& made) {
  made.gap = dice.chance(0.15) ? 1e-6 : dice.scale(1e-6, 0.5);
  const double ratio = dice.chance(0.3)   ? 1
                       : dice.chance(0.5) ? dice.scale(1, 4)
                                          : dice.scale(4, 200);
  if (dice.chance(0.5)) {
    made.layout = "heap";
    made.disks = heap(dice, 2 + dice.below(dice.chance(0.5) ? 3 : 14), ratio, made.gap);
    return;
  }
  PackingOptions options{.count = 1 + dice.below(40),
                         .min_gap = made.gap,
                         .seed = dice.below(1000),
                         .radii = {1, ratio},
                         .spread = true,
                         .periodic = dice.chance(0.7),
                         .sweeps = 20,
                         .power_law = 2};
  options.jammed = dice.chance(0.5);
  if (!options.jammed) options.fraction = dice.between(0.05, 0.7) / square(1 + made.gap / 2);
  Packing packing;
  try {
    packing = generate_packing(options);
  } catch (const InputError&) {  // a few disks jam early
    options.fraction = 0;
    options.jammed = true;
    packing = generate_packing(options);
  }
  made.layout =
      std::string(options.jammed ? "jammed" : "loose") + (options.periodic ? " cell" : "");
  made.disks = packing.disks;
  if (options.periodic) made.options.box = packing.box;
}

void lay_out_with_walls(Dice& dice, Case& made) {
  made.gap = dice.chance(0.15) ? 1e-6 : dice.scale(1e-6, 0.5);
  const double ratio = dice.chance(0.3) ? 1 : dice.scale(1, dice.chance(0.7) ? 4 : 100);
  const std::size_t kind = dice.below(3);
  Walls& walls = made.options.walls;
  made.layout = std::array{"wall", "channel", "container"}[kind];
  if (dice.chance(0.5)) {
    made.layout += " heap";
    made.disks = heap(dice, 1 + dice.below(dice.chance(0.5) ? 3 : 12), ratio, made.gap);
    const auto reach = [&](const auto& along) {
      double most = -1e300;
      for (const auto& [center, radius] : made.disks)
        most = std::max(most, along(to_complex(center)) + (1 + 1.0001 * made.gap) * radius);
      return most;
    };
    const Complex middle = ratio * dice.scale(0.01, 30) * dice.direction();
    const double lower = -reach([](Complex z) { return -z.imag(); });
    const double upper =
        reach([](Complex z) { return z.imag(); }) * (dice.chance(0.7) ? 1 : dice.scale(1, 10));
    const double span = 2 * reach([](Complex z) { return std::abs(z.real()); });
    walls = std::array<Walls, 3>{
        PlaneWall{lower}, Channel{span * dice.scale(1, 20), lower, upper},
        Container{to_vec(middle), reach([&](Complex z) { return length(z - middle); })}}[kind];
    return;
  }
  made.layout += " jammed";
  walls = std::array<Walls, 3>{PlaneWall{-3}, Channel{10 * dice.scale(0.5, 4), -3, 7},
                               Container{{2, -3}, 10}}[kind];
  made.disks = generate_packing({.count = 4 + dice.below(36),
                                 .min_gap = made.gap,
                                 .seed = dice.below(1000),
                                 .radii = {1, ratio},
                                 .spread = true,
                                 .power_law = 2,
                                 .jammed = true,
                                 .walls = walls})
                   .disks;
}

void lay_out_large_in_container(Dice& dice, Case& made) {
  made.layout = "large in container";
  made.options.walls = Container{{0, 0}, 1};
  const double radius = dice.chance(0.7) ? dice.between(0.4, 0.9) : 1 - dice.scale(0.01, 0.1);
  const double widest_gap = (1 - radius) / radius;
  made.gap = dice.scale(1e-3, widest_gap);
  // Some lie all but at the centre.
  if (made.gap > widest_gap / 2) made.gap = widest_gap * (1 - dice.scale(1e-7, 0.5));
  made.disks = {{to_vec((1 - radius - made.gap * radius) * dice.direction()), radius}};
  const Complex large = to_complex(made.disks[0].center);
  const double widest_room = (1 - radius + length(large)) / 2;
  const std::size_t count = 1 + dice.below(5);
  for (int attempt = 0; attempt < 200 && made.disks.size() < count; ++attempt) {
    const double own = widest_room * dice.scale(0.05, 1);
    const double gap = dice.scale(1e-3, 1);
    const double clear = (1 + gap) * own;
    // Against the wall, against the large disk, or wedged between them.
    const std::size_t place = dice.below(3);
    const double cosine = (square(1 - clear) + length_squared(large) - square(radius + clear)) /
                          (2 * (1 - clear) * length(large));
    const Complex direction = dice.direction();
    const Complex center =
        place == 0   ? (1 - clear) * direction
        : place == 1 ? large + (radius + clear) * direction
                     : (1 - clear) * large / length(large) * std::polar(1.0, std::acos(cosine));
    const auto clears = [&](const Disk& other) {
      return length(center - to_complex(other.center)) > other.radius + clear - 1e-12;
    };
    if (radius / own > 200 || !(length(center) < 1 - clear + 1e-12) ||
        !std::ranges::all_of(made.disks, clears))
      continue;
    made.disks.push_back({to_vec(center), own});
    made.gap = std::min(made.gap, gap);
  }
}

void change_units(Dice& dice, Case& made) {
  const double metre = dice.chance(0.3) ? 1 : dice.scale(1e-7, 1e4);
  for (Disk& disk : made.disks)
    disk = {to_vec(metre * to_complex(disk.center)), metre * disk.radius};
  if (auto& box = made.options.box) box = Box{metre * box->lx, metre * box->ly};
  Walls& walls = made.options.walls;
  if (auto* plane = std::get_if<PlaneWall>(&walls)) plane->y *= metre;
  if (auto* c = std::get_if<Channel>(&walls))
    *c = {metre * c->length, metre * c->lower, metre * c->upper};
  if (auto* c = std::get_if<Container>(&walls))
    *c = {to_vec(metre * to_complex(c->center)), metre * c->radius};
  made.options.viscosity = dice.chance(0.3) ? 1 : dice.scale(1e-4, 1e3);
}

}  // namespace peanut::sweep
