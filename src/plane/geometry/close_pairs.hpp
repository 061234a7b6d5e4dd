#pragma once

#include "plane/geometry/arrangement.hpp"

namespace peanut {

/// The smallest radius over the largest. Throws DiskError beyond a ratio; `when` ends that
/// sentence.
double checked_size_ratio(std::span<const Disk> disks, double limit = largest_radius_ratio,
                          const char* when = "");

/// What the search for close pairs learns of a packing.
struct Crowding {
  /// Those that get a two-body correction, the ones at walls last. Throws GapError for a gap that
  /// is too narrow.
  std::vector<Neighbours> find_close_pairs(const Arrangement& arrangement, Closeness wanted);

  /// Wider than wanted in a crowded packing.
  Closeness closeness;
  /// Whether the disks can move only by squeezing their gaps.
  bool crowded = false;

  /// The share by which the rounding of a gap's place may have changed its stiffness.
  double gap_rounding = 0;
};

}  // namespace peanut
