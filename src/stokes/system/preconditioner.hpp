#pragma once

#include "stokes/constraints/constraint.hpp"

namespace peanut::stokes {

/// Chooses the loads and lubrication flows that go with a wanted velocity on every disk. Without a
/// network each close pair of held disks answers alone, which is the plain two-body basis.
class Preconditioner {
 public:
  /// `network` may be null. The arguments must outlive this.
  Preconditioner(const Loading& loading, const Constraints& constraints,
                 const LubricationNetwork* network);

  /// `loads` acts on the free disks, and may be empty.
  void respond(const Unknowns& wanted, std::span<const RigidLoad> loads, Strengths& strengths);

 private:
  /// The pairs of one graph.
  struct Gaps {
    Gaps() = default;
    Gaps(const PairGraph& pairs, double mode_decay, double stiffness_share)
        : graph(&pairs),
          decay(mode_decay),
          share(stiffness_share),
          strains(pairs.frames.size()),
          steps(pairs.frames.size()),
          loads(pairs.frames.size()) {}

    const PairGraph* graph = nullptr;
    /// A disk's modes count until those of the gap have fallen by this power of e.
    double decay = 0;
    double share = 1;
    /// The relative motions that are wanted, those of the last step, and their loads.
    std::vector<RigidMotion> strains;
    std::vector<RigidMotion> steps;
    std::vector<RigidLoad> loads;
  };

  static void measure(const NetworkSolve& solve, Gaps& gaps);
  void drain(const SealedPockets::Drainage& drainage);
  /// Takes the pressure jumps of the drained gaps from the loads at the centres.
  void take_jumps(const SealedPockets::Drainage& drainage, NetworkSolve& solve) const;
  /// The steps become the strains with the disks' `motions`, if any, less what leaks.
  void load_gaps(Gaps& gaps, std::span<const RigidMotion> motions) const;
  void respond_locally(std::span<const RigidLoad> loads, NetworkSolve& solve);
  /// `grounded` is by disk: what the ground bears already.
  void relax(std::vector<RigidLoad> grounded, NetworkSolve& solve);
  /// What the wide gaps and a thin ring radiate.
  void radiate_uncorrected(NetworkSolve& solve) const;

  const Geometry* geometry_;
  const std::vector<bool>* held_;
  const Constraints* constraints_;
  const LubricationNetwork* network_;
  /// Of what the wide gaps radiate.
  SharedLayout uncorrected_;
  Gaps close_;
  Gaps wide_;
};

}  // namespace peanut::stokes
