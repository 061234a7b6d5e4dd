#pragma once

#include <optional>

#include "numerics/block_cholesky.hpp"
#include "stokes/basis/geometry.hpp"
#include "stokes/network/rigid_bodies.hpp"

namespace peanut::stokes {

/// Fluid that held disks, or those of one body, shut in can leave only through their gaps, and
/// would leave the network through its leaks. So these gaps are first solved among themselves,
/// without a leak.
class SealedPockets {
 public:
  /// The flows that must pass the sealing gaps.
  struct Drainage {
    /// By disk: the change of its stream function, and the sum of the jumps around it, which is
    /// what rounding has left of them.
    std::vector<double> streams;
    std::vector<double> jumps;
    /// By sealing gap, beyond its free flux.
    std::vector<double> fluxes;
  };

  SealedPockets() = default;
  /// `leak` is that of LubricationNetwork.
  SealedPockets(const Geometry& geometry, const std::vector<bool>& held, const RigidBodies& bodies,
                double leak);

  /// The close pairs that seal. None unless they form a loop.
  [[nodiscard]] std::span<const Index> gaps() const { return gaps_; }

  /// `strains` is by close pair.
  [[nodiscard]] Drainage drain(std::span<const RigidMotion> strains) const;

 private:
  void factor(std::span<const Index> leaders);
  [[nodiscard]] const PairFrame& frame(std::size_t gap) const {
    return geometry_->close.frames[gaps_[gap]];
  }
  [[nodiscard]] std::vector<double> sum_jumps(std::span<const double> fluxes) const;

  const Geometry* geometry_ = nullptr;
  std::vector<Index> gaps_;
  std::optional<BlockCholesky<1>> factors_;
};

}  // namespace peanut::stokes
