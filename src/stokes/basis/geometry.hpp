#pragma once

#include <optional>

#include "fmm/far_images.hpp"
#include "fmm/plan.hpp"
#include "stokes/pair/frame.hpp"

namespace peanut {

/// All that depends on the positions and not on the order.
struct Geometry {
  /// `requested_close_gap` may be zero. Throws InputError for unsupported gaps or sizes.
  Geometry(std::span<const Disk> disks, const std::optional<Box>& box, double requested_close_gap);

  [[nodiscard]] Index size() const { return arrangement.size(); }
  [[nodiscard]] const CircleTree& tree() const { return arrangement.tree; }
  [[nodiscard]] double radius(std::size_t disk) const {
    return arrangement.tree[static_cast<Index>(disk)].radius;
  }

  Arrangement arrangement;
  /// The smallest disk that can come near a pair, in radii of the pair's larger disk.
  double probe_radius;
  /// The widest gap of a close pair, in the same unit.
  double close_gap;
  PairGraph close;
  std::optional<FarImages> far_images;
  /// Every interaction but those of close pairs.
  Plan plan;
};

}  // namespace peanut
