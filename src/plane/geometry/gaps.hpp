#pragma once

#include "plane/geometry/arrangement.hpp"

namespace peanut {

struct NarrowestGap {
  /// In radii of the smaller disk.
  double gap;
  /// By input position. At a wall, both are the one disk.
  std::vector<std::size_t> disks;
  /// Null, or the name of that wall.
  const char* wall = nullptr;
};

/// Among the pairs within `reach` larger radii. Infinite if there is none.
NarrowestGap narrowest_gap(const Arrangement& arrangement, double reach);

/// The disks' share of their cell, channel or container, or else of the rectangle around them.
double area_fraction(std::span<const Disk> disks, const std::optional<Box>& box,
                     const Walls& walls = {});

/// Sentences for the user. `disks` are those before they shrink.
std::string describe_shrinking(std::span<const Disk> disks, double factor,
                               const std::optional<Box>& box, const Walls& walls);
std::string describe_moves(double largest, double mean);

}  // namespace peanut
