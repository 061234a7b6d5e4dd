#pragma once

#include <optional>

#include "numerics/block_cholesky.hpp"
#include "stokes/basis/geometry.hpp"

namespace peanut {

/// The suspension as a frame: each disk moves rigidly and has a value of the stream function, and
/// each gap resists their differences as it would for a lone pair. See docs/preconditioner.md.
class ContactNetwork {
 public:
  /// In series with every gap, so that rounding in the stiffest stays small beside the loads.
  static constexpr double leak = 1e-10;
  /// Wide gaps share their fluid with their neighbours, and count for less than a lone pair's.
  static constexpr double wide_share = 0.5;

  /// `held` is in the order of the tree. Call factor() before relax().
  ContactNetwork(const Geometry& geometry, std::vector<bool> held);

  [[nodiscard]] double bytes() const;
  void factor();

  [[nodiscard]] const std::vector<bool>& held() const { return held_; }
  /// The gaps that are too wide for a two-body correction.
  [[nodiscard]] const PairGraph& wide() const { return wide_; }
  /// The weak drag that stands for the fluid at infinity.
  [[nodiscard]] RigidLoad ground_load(std::size_t disk, const RigidMotion& motion) const;

  /// The motions that loads cause. A held disk changes only its stream function.
  [[nodiscard]] std::vector<RigidMotion> relax(std::span<const RigidLoad> loads) const;

 private:
  template <int Size>
  void assemble(BlockCholesky<Size>& factors) const;

  const Geometry* geometry_;
  std::vector<bool> held_;
  PairGraph wide_;
  std::vector<Index> leaders_;   // one disk of each connected group
  std::vector<double> grounds_;  // one over the size of a disk's group
  std::optional<BlockCholesky<1>> all_held_;
  std::optional<BlockCholesky<4>> mixed_;
};

}  // namespace peanut
