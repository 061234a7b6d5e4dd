#include "packing/region.hpp"

#include <algorithm>
#include <limits>

#include "plane/geometry/arrangement.hpp"

namespace peanut {

double Region::area() const { return sides[0] * sides[1] * (is_round ? pi / 4 : 1); }

double Region::clearance(Vec2 point) const {
  if (const auto [x, y] = arm_to(point); is_round) return sides[0] / 2 - std::sqrt(x * x + y * y);
  const auto along = [&](std::size_t axis, double place) {
    return periodic[axis] ? std::numeric_limits<double>::infinity()
                          : std::min(place, sides[axis] - place);
  };
  return std::min(along(0, point.x), along(1, point.y));
}

Vec2 Region::inward(Vec2 point) const {
  const auto [x, y] = arm_to(point);
  if (const double distance = std::sqrt(x * x + y * y + 1e-300); is_round)
    return {-x / distance, -y / distance};
  const bool is_at_side = !periodic[0] && sides[0] / 2 - std::abs(x) < sides[1] / 2 - std::abs(y);
  return is_at_side ? Vec2{std::copysign(1.0, -x), 0} : Vec2{0, std::copysign(1.0, -y)};
}

Vec2 Region::random_point(Random& random) const {
  const auto along = [&](std::size_t axis) { return sides[axis] * (1 + random.signed_unit()) / 2; };
  for (;;) {
    const Vec2 point{along(0), along(1)};
    if (clearance(point) >= 0) return point;
  }
}

Vec2 Region::wrapped(Vec2 point) const {
  const auto along = [&](std::size_t axis, double place) {
    return periodic[axis] ? place - sides[axis] * std::floor(place / sides[axis]) : place;
  };
  return {along(0, point.x), along(1, point.y)};
}

std::vector<RegionPair> overlapping_pairs(const std::vector<Disk>& disks, const Region& region) {
  const auto [width, height] = region.sides;
  const Arrangement arrangement(
      disks, region.periodic[1] ? std::optional(Box{width, height}) : std::nullopt,
      region.periodic == std::array{true, false} ? Walls(Channel{width, 0, height}) : Walls());
  std::vector<RegionPair> pairs;
  for (const Neighbours& pair : arrangement.pairs_within(1e-6, false)) {
    const Index first = arrangement.tree.original(pair.first);
    const Index second = arrangement.tree.original(pair.second);
    const Complex apart = to_complex(disks[second].center) - to_complex(disks[first].center);
    const Complex shift = pair.offset * arrangement.unit - apart;
    const auto columns = static_cast<int>(std::round(shift.real() / width));
    const auto rows = static_cast<int>(std::round(shift.imag() / height));
    pairs.push_back(std::min(RegionPair{first, second, columns, rows},
                             RegionPair{second, first, -columns, -rows}));
  }
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

}  // namespace peanut
