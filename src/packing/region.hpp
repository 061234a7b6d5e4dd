#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <vector>

#include "numerics/random.hpp"

namespace peanut {

/// What a packing fills: a rectangle with a corner at the origin, or the circle within it.
struct Region {
  [[nodiscard]] double area() const;
  [[nodiscard]] bool is_periodic(std::size_t axis) const { return periodic[axis % 2]; }
  [[nodiscard]] double side(std::size_t axis) const { return sides[axis % 2]; }
  /// From the middle.
  [[nodiscard]] Vec2 arm_to(Vec2 point) const {
    return {point.x - sides[0] / 2, point.y - sides[1] / 2};
  }
  /// The way to the nearest wall, which is infinite if there is none.
  [[nodiscard]] double clearance(Vec2 point) const;
  /// The unit vector away from that wall.
  [[nodiscard]] Vec2 inward(Vec2 point) const;
  [[nodiscard]] Vec2 random_point(Random& random) const;
  [[nodiscard]] Vec2 wrapped(Vec2 point) const;

  std::array<double, 2> sides;
  std::array<bool, 2> periodic{};
  bool is_round = false;
  /// The least way from a centre to a wall, in radii.
  double margin = 1;
};

/// Two disks in a region. The second is the image that lies these many sides further on.
struct RegionPair {
  std::uint32_t first;
  std::uint32_t second;
  int columns;
  int rows;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the comparison with zero for a pointer
  friend auto operator<=>(const RegionPair&, const RegionPair&) = default;
};

/// All pairs that overlap, and perhaps some that touch, in the same order on every platform.
/// The cost does not depend on the spread of sizes.
std::vector<RegionPair> overlapping_pairs(const std::vector<Disk>& disks, const Region& region);

/// The least distance of two centres that leaves `gap` smaller radii between the disks.
inline double contact_distance(const Disk& a, const Disk& b, double gap) {
  return a.radius + b.radius + gap * (a.radius < b.radius ? a.radius : b.radius);
}

}  // namespace peanut
