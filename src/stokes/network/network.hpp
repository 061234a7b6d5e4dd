#pragma once

#include <optional>

#include "stokes/basis/geometry.hpp"
#include "stokes/network/body_factors.hpp"
#include "stokes/network/dashpot.hpp"
#include "stokes/network/ground.hpp"
#include "stokes/network/pockets.hpp"

namespace peanut::stokes {

/// The suspension as a frame: each disk moves rigidly and has a value of the stream function, and
/// each gap resists their differences as it would for a lone pair. See docs/preconditioner.md.
class LubricationNetwork {
 public:
  /// `held` is in the order of the tree. Call factor() before relax().
  LubricationNetwork(const Geometry& geometry, std::vector<bool> held, RigidBodies bodies = {});

  [[nodiscard]] double bytes() const;
  void factor();
  /// Replaces the dashpots, of which none joins two held disks, and factors if that is needed.
  void set_dashpots(std::vector<Dashpot> dashpots);
  [[nodiscard]] std::span<const Dashpot> dashpots() const { return dashpots_; }
  [[nodiscard]] const std::vector<bool>& held() const { return held_; }
  [[nodiscard]] const RigidBodies& bodies() const { return bodies_; }
  /// The gaps that are too wide for a two-body correction.
  [[nodiscard]] const PairGraph& wide() const { return wide_; }
  /// The solves that it takes to balance the loads, each for what rounding has left of the last.
  [[nodiscard]] int passes() const { return passes_; }
  /// The part of a relative motion that passes through the gap itself, and not its leak.
  [[nodiscard]] RigidMotion with_leak(const PairFrame& pair, const RigidMotion& motion) const {
    return leak_ == 0 ? motion : pair.stiffness().relaxed(motion, leak_ * square(pair.ratio()));
  }
  [[nodiscard]] const SealedPockets& pockets() const { return pockets_; }
  [[nodiscard]] const Ground& ground() const { return ground_; }

  /// The drop of pressure between two walls that the gaps add, per unit of flux.
  [[nodiscard]] double flux_resistance() const { return flux_resistance_; }

  /// The motions that loads cause. A held disk changes only its stream function, and a body moves
  /// as one.
  [[nodiscard]] std::vector<RigidMotion> relax(std::span<const RigidLoad> loads) const;

 private:
  /// Each with the share of a lone pair's stiffness that its gaps have.
  [[nodiscard]] std::array<std::pair<const PairGraph*, double>, 2> graphs() const {
    return {{{&geometry_->close, 1}, {&wide_, speed::wide_share}}};
  }
  /// The share of the motion under random loads that a second solve still changes.
  [[nodiscard]] double rounding() const;
  [[nodiscard]] double resistance_to_flux() const;
  template <int Size>
  struct Blocks {
    std::vector<typename BlockCholesky<Size>::Block> on_disks;
    std::vector<typename BlockCholesky<Size>::Block> on_pairs;
  };
  /// Without the dashpots.
  template <int Size>
  [[nodiscard]] Blocks<Size> assemble() const;
  void factor_with_dashpots(Blocks<4> blocks);

  const Geometry* geometry_;
  std::vector<bool> held_;
  RigidBodies bodies_;
  PairGraph wide_;
  SealedPockets pockets_;
  std::vector<Dashpot> dashpots_;
  /// Kept only while dashpots change.
  Blocks<4> of_fluid_;
  bool is_factored_ = false;
  /// In series with every gap: flux per unit of pressure jump, in radii of the smaller disk.
  double leak_ = 0;
  int passes_ = 1;
  double flux_resistance_ = 0;
  Ground ground_;
  std::optional<BlockCholesky<1>> all_held_;
  std::optional<BodyFactors> mixed_;
};

}  // namespace peanut::stokes
