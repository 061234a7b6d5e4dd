#pragma once

#include "stokes/basis/corrections.hpp"
#include "stokes/domain/channel_modes.hpp"
#include "stokes/domain/reflected.hpp"

namespace peanut::stokes {

/// The flow that the walls add to that of the disks, so that the sum rests on them.
class WallFlow {
 public:
  /// The geometry has walls, and must outlive this.
  WallFlow(const Geometry& geometry, int cell_width);

  /// What the disks radiate.
  struct Sources {
    const SourceSeries* disks;
    const Corrections* corrections;
    /// The outputs of those corrections, and the motions of their lubrication flows.
    const ModeRows* ends;
    std::span<const RigidMotion> gap_motions;
  };
  /// `mean_velocity` is that of a channel.
  void reflect(const Sources& sources, double mean_velocity, Arithmetic arithmetic);

  // The rest describes the last call.

  /// It leaves out what does not converge on a leaf, unless that is asked for.
  [[nodiscard]] Surroundings surroundings(const CircleTree& targets, const WallPlan& plan) const;
  /// That part, at a point of the leaf.
  [[nodiscard]] FlowSample near_part(const WallPlan& plan, Index leaf, Complex point) const;
  /// Adds the flow of the images' distant periodic copies, about the root of the disks.
  void add_far(const FarImages& far, Series incoming) const;
  /// What a close pair's disk gets from its wall. `rest` is all of its flow that the pair does not
  /// correct.
  void add_own(std::size_t pair, ConstSeries rest, int rest_terms, int terms,
               Series incoming) const;

  /// The rigid motion, about the twin, with which the halves of a pair's lubrication flow rest on
  /// the wall.
  [[nodiscard]] const RigidMotion& beside_halves(std::size_t pair) const {
    return beside_halves_[pair - geometry_->close.first_at_wall];
  }
  /// Along a channel.
  [[nodiscard]] double pressure_gradient() const { return pressure_gradient_; }

 private:
  [[nodiscard]] SharedLayout layout_of(const Mirror& mirror, const Sources& sources) const;
  [[nodiscard]] Reflected reflection(const Mirror& mirror, const Mirror::Image& image,
                                     const Sources& sources) const;
  /// Returns the rigid motion that the series leaves out, about the image's centre.
  RigidMotion fill(const Mirror& mirror, Index leaf, const Sources& sources, Series series) const;
  void add_smooth(Index source, const Circle& target, Series incoming) const;

  const Geometry* geometry_;
  /// By mirror.
  std::vector<SourceSeries> images_;
  std::vector<Reflected> central_;
  std::optional<ChannelModes> channel_;
  /// What the images' series leave out: in all, about the root of the disks, and by close pair,
  /// about its disk.
  RigidMotion rigid_;
  std::vector<RigidMotion> own_rigid_;
  std::vector<RigidMotion> beside_halves_;
  double pressure_gradient_ = 0;
};

}  // namespace peanut::stokes
