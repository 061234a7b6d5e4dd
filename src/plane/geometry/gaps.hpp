#pragma once

#include "peanut/gaps.hpp"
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

}  // namespace peanut
