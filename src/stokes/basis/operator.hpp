#pragma once

#include "stokes/basis/wall_flow.hpp"

namespace peanut::stokes {

/// What a flow holds beside the force-free modes of its disks.
struct Strengths {
  explicit Strengths(const Geometry& geometry)
      : loads(geometry.size()), gap_motions(geometry.close.frames.size()) {}

  void add(const Strengths& other, double scale = 1);

  /// At each centre. A disk's true load also has its share of the lubrication loads.
  std::vector<RigidLoad> loads;
  /// The relative motion of each close pair's lubrication flow.
  std::vector<RigidMotion> gap_motions;
  /// Outgoing modes that the close pairs do not correct. Empty, or one row per disk.
  ModeRows uncorrected;
  /// In a channel, the mean velocity.
  Complex uniform_flow;
  /// `loads` holds these too.
  std::vector<Complex> contact_forces;
  /// The motions that the network gave the disks. Found only if this is not empty.
  std::vector<RigidMotion> motions;
};

/// The two-body basis: from modes and strengths to the velocity on every disk. It owns its scratch
/// space, so each solve has its own.
class TwoBodyOperator {
 public:
  TwoBodyOperator(const Geometry& geometry, int cell_terms,
                  Arithmetic arithmetic = Arithmetic::full);

  /// Rigid slots of `modes` are ignored. `velocities` has their layout, which is that of
  /// `corrections`, and may be the same numbers.
  void apply(const Corrections& corrections, const double* modes, const Strengths& strengths,
             double* velocities);

  /// Only the outgoing series, and the corrections.
  void radiate(const Corrections& corrections, const double* modes, const Strengths& strengths,
               PairPart part);

  // These describe the last call.
  [[nodiscard]] const SourceSeries& sources() const { return sources_; }
  [[nodiscard]] const std::optional<WallFlow>& walls() const { return walls_; }
  /// What reaches the circle of `far` from beyond its near images.
  [[nodiscard]] Matrix far_series(const FarImages& far) const;
  [[nodiscard]] Complex net_force() const {
    return -8 * pi * sources_[geometry_->tree().root()].phi(0);
  }
  /// The uniform flow that the reference length and the strengths add.
  [[nodiscard]] Complex uniform_flow(const Strengths& strengths) const;
  [[nodiscard]] const SideEffect& effect(std::size_t end) const { return effects_[end]; }
  /// The compressed correction at one end of a pair. Only radiate() leaves it.
  [[nodiscard]] ConstModes correction(std::size_t end) const { return ends_[end]; }

 private:
  /// With `for_partners`, each end's row becomes the series of what its correction does not cancel.
  void sum_disks(const Corrections& corrections, const double* modes, const Strengths& strengths,
                 PairPart part, bool for_partners);
  /// Whether that series is in single precision.
  [[nodiscard]] bool is_packed(const Corrections& corrections, std::size_t end) const;
  void set_own_velocity(Index disk, ConstModes modes, const Strengths& strengths,
                        Modes velocity) const;

  const Geometry* geometry_;

  Arithmetic arithmetic_;
  ModeRows ends_;
  std::vector<SideEffect> effects_;
  SourceSeries sources_;
  std::optional<TargetSeries> targets_;
  std::optional<WallFlow> walls_;
};

}  // namespace peanut::stokes
