#include "plane/geometry/close_pairs.hpp"

#include <fmt/format.h>

#include <limits>

#include "numerics/exact_sum.hpp"
#include "peanut/errors.hpp"

namespace peanut {
namespace {

/// To its last digit, however much smaller than the radii it is.
double exact_gap(const Circle& first, const Circle& second) {
  ExactSum squares;
  const auto add_square = [&](double sign, double a, double b) {
    ExactSum rest;
    for (const double term : {a, b, -(a + b)}) rest.add(term);
    squares.add_product(sign * (a + b), a + b);
    squares.add(2 * sign * (a + b) * rest.value());
  };
  add_square(1, second.center.real(), -first.center.real());
  add_square(1, second.center.imag(), -first.center.imag());
  add_square(-1, first.radius, second.radius);
  return squares.value() / (length(second.center - first.center) + first.radius + second.radius);
}

/// The size of the numbers from which a gap is worked out, if that loses digits.
double extent_of(const Arrangement& arrangement, const Neighbours& pair) {
  if (pair.at_wall())
    return arrangement.walls[pair.wall].radius + arrangement.tree[pair.first].radius;
  return arrangement.lattice ? arrangement.lattice->cell_radius() : 0;
}

/// Of a disk near the centre of its container, whose flow the wall all but cancels.
double ring_rounding(const Arrangement& arrangement, const Closeness& close,
                     const Neighbours& pair) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  const double radius = arrangement.tree[pair.first].radius;
  const double twin_distance = length(pair.offset) / radius;
  if (!close.is_thin_ring(pair, radius) || twin_distance < 3) return 0;
  const double of_ring = accuracy::ring_noise * epsilon / std::pow(1 - radius * pair.curvature, 3);
  const double of_frame = accuracy::twin_noise * epsilon * std::pow(twin_distance, 3);
  return close.holds(pair, arrangement.tree) ? std::max(of_ring, of_frame) : of_ring;
}

}  // namespace

double checked_size_ratio(std::span<const Disk> disks, double limit, const char* when) {
  const auto [least, most] = std::ranges::minmax_element(disks, {}, &Disk::radius);
  if (most->radius / least->radius / (1 + 1e-12) <= limit) return least->radius / most->radius;
  const auto [first, second] = std::minmax({least, most});
  throw DiskError({static_cast<std::size_t>(first - disks.begin()),
                   static_cast<std::size_t>(second - disks.begin())},
                  fmt::format("have radii {} and {}; the largest supported ratio is {}{}",
                              first->radius, second->radius, limit, when));
}

std::vector<Neighbours> Crowding::find_close_pairs(const Arrangement& arrangement,
                                                   Closeness wanted) {
  closeness = wanted;
  // In radii; a wall is close up to this.
  constexpr double wall_reach = 0.4;
  const CircleTree& tree = arrangement.tree;
  const std::vector<Neighbours> at_walls = arrangement.wall_gaps_within(wall_reach, true);
  std::vector<Neighbours> pairs =
      arrangement.pairs_within(std::max(closeness.gap, accuracy::crowded_close_gap), true);
  const auto usual = std::ranges::count_if(
      pairs, [&](const Neighbours& pair) { return Closeness{}.holds(pair, tree); });
  crowded = static_cast<double>(usual) > accuracy::crowded_from * arrangement.size();
  if (crowded && closeness.by_both) closeness = {accuracy::crowded_close_gap};
  for (const Neighbours& pair : at_walls)
    gap_rounding = std::max(gap_rounding, ring_rounding(arrangement, closeness, pair));
  pairs.insert(pairs.end(), at_walls.begin(), at_walls.end());
  std::erase_if(pairs, [&](const Neighbours& pair) { return !closeness.holds(pair, tree); });
  for (Neighbours& pair : pairs) {
    if (const double extent = extent_of(arrangement, pair); extent > 0) {
      gap_rounding =
          std::max(gap_rounding, accuracy::gap_noise * std::numeric_limits<double>::epsilon() *
                                     extent / pair.gap);
    } else {
      pair.gap = exact_gap(tree[pair.first], tree[pair.second]);
    }
  }
  return pairs;
}

}  // namespace peanut
