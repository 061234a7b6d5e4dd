#include "plane/geometry/gaps.hpp"

#include <fmt/format.h>

#include <limits>

#include "peanut/errors.hpp"
#include "peanut/suspension.hpp"

namespace peanut {

NarrowestGap narrowest_gap(const Arrangement& arrangement, double reach) {
  const CircleTree& tree = arrangement.tree;
  NarrowestGap narrowest{std::numeric_limits<double>::infinity(), {}};
  for (const Neighbours& pair : arrangement.gaps_within(reach, false)) {
    const double gap = pair.gap / tree[pair.second].radius;
    if (gap >= narrowest.gap) continue;
    const auto [low, high] = std::minmax({tree.original(pair.first), tree.original(pair.second)});
    narrowest = {gap, {low, high}, pair.at_wall() ? arrangement.walls[pair.wall].name : nullptr};
  }
  return narrowest;
}

double area_fraction(std::span<const Disk> disks, const std::optional<Box>& box,
                     const Walls& walls) {
  double area = 0;
  Vec2 low = disks[0].center;
  Vec2 high = low;
  for (const auto& [center, radius] : disks) {
    area += pi * square(radius);
    low = {std::min(low.x, center.x - radius), std::min(low.y, center.y - radius)};
    high = {std::max(high.x, center.x + radius), std::max(high.y, center.y + radius)};
  }
  return area / (box ? box->lx * box->ly
                     : area_within(walls).value_or((high.x - low.x) * (high.y - low.y)));
}

double shrink_factor(std::span<const Disk> disks, double gap, const std::optional<Box>& box) {
  return shrink_factor(disks, gap, box, {});
}

double shrink_factor(std::span<const Disk> disks, double gap, const std::optional<Box>& box,
                     const Walls& walls) {
  if (!(gap >= smallest_gap && gap <= 10)) {
    throw InputError(
        fmt::format("the gap to shrink to must lie between {} and 10, not {}", smallest_gap, gap));
  }
  const Arrangement arrangement(disks, box, walls);
  const CircleTree& tree = arrangement.tree;
  double factor = 1;
  for (const Neighbours& pair : arrangement.gaps_within(gap, false)) {
    const auto [first, second, offset] = std::tuple(pair.first, pair.second, pair.offset);
    if (const double radius = tree[first].radius; pair.at_wall()) {
      if (pair.gap <= -radius) arrangement.require_wall_gap(pair);
      factor = std::min(factor, (radius + pair.gap) / ((1 + gap) * radius));
      continue;
    }
    if (offset == 0.0) {
      const auto [low, high] = std::minmax({tree.original(first), tree.original(second)});
      throw DiskError({low, high}, "have the same centre, so no gap can be made between them");
    }
    factor =
        std::min(factor, length(offset) / (tree[first].radius + (1 + gap) * tree[second].radius));
  }
  return factor;
}

}  // namespace peanut
