#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "peanut/types.hpp"

namespace peanut {

/// Two disks in a square. The second is the image that lies these many sides further on.
struct SquarePair {
  std::uint32_t first;
  std::uint32_t second;
  int columns;
  int rows;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the comparison with zero for a pointer
  friend auto operator<=>(const SquarePair&, const SquarePair&) = default;
};

/// All pairs that overlap, and perhaps some that touch, in the same order on every platform.
/// The cost does not depend on the spread of sizes.
std::vector<SquarePair> overlapping_pairs(const std::vector<Disk>& disks, double side,
                                          bool periodic);

/// The least distance of two centres that leaves `gap` smaller radii between the disks.
inline double contact_distance(const Disk& a, const Disk& b, double gap) {
  return a.radius + b.radius + gap * (a.radius < b.radius ? a.radius : b.radius);
}

}  // namespace peanut
