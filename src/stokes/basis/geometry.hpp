#pragma once

#include <optional>

#include "numerics/ragged.hpp"
#include "peanut/options.hpp"
#include "plane/fmm/far_images.hpp"
#include "plane/fmm/plan.hpp"
#include "stokes/walls/annulus.hpp"
#include "stokes/walls/mirror.hpp"

namespace peanut {

/// Whether the options call for the paper's least-squares fit on the peanut.
inline bool wants_peanut_fit(const Expert& expert) {
  return expert.fine_sources > 0 || expert.ellipse_sources > 0 || expert.peanut_nodes > 0;
}

/// All that depends on the positions and not on the level.
struct Geometry {
  /// What it must serve. The network needs nothing of the far field, nor of the pairs' flows.
  enum class Use { flow, network };

  /// Throws InputError for unsupported gaps or sizes.
  Geometry(std::span<const Disk> disks, const Options& options, Use use = Use::flow);

  [[nodiscard]] Index size() const { return arrangement.size(); }
  [[nodiscard]] const CircleTree& tree() const { return arrangement.tree; }
  [[nodiscard]] double radius(std::size_t disk) const {
    return arrangement.tree[static_cast<Index>(disk)].radius;
  }
  [[nodiscard]] bool has_walls() const { return !arrangement.walls.empty(); }
  [[nodiscard]] bool is_channel() const { return has_walls() && arrangement.lattice; }
  /// Whether memory counts for more than the time that it takes to save it.
  [[nodiscard]] bool is_large() const { return size() > 30000; }
  /// Each disk's number of modes at a level.
  [[nodiscard]] std::vector<int> widths(int level) const;

  Arrangement arrangement;
  /// The smallest radius over the largest.
  double probe_radius;
  /// Whether the disks can move only by squeezing their gaps.
  bool crowded = false;
  Closeness closeness;
  PairGraph close;
  /// These two are by close pair; see geometry/crowding.hpp.
  std::vector<ContactProfile> profiles;
  std::vector<double> necks;
  /// The largest PairFrame::flux_stiffness.
  double stiffest = 0;
  /// The least gap of a close pair, in radii of its larger disk.
  double narrowest = 1;
  /// The share by which the rounding of a gap's place may have changed its stiffness.
  double gap_rounding = 0;
  /// By disk. The paper's schemes have one order, and so one rate, for all.
  std::vector<double> rates;
  std::optional<FarImages> far_images;
  /// Every interaction but those of close pairs.
  Plan plan;
  /// By wall.
  std::vector<Mirror> mirrors;
  WallPlan wall_plan;
  std::optional<Annulus> annulus;
};

}  // namespace peanut
