#pragma once

#include "stokes/basis/operator.hpp"
#include "stokes/network/network.hpp"

namespace peanut {

/// Gives a uniform flow, in mode 0 of the last row, the weight of a uniform row on every disk.
inline double tail_scale(const Geometry& geometry) { return std::sqrt(geometry.size()); }

/// Chooses the loads and contact flows that go with a wanted velocity on every disk. Without a
/// network each close pair of held disks answers alone, which is the plain two-body basis.
class Preconditioner {
 public:
  /// `network` may be null. `log_length` is given if the reference length sets the net force.
  Preconditioner(const Geometry& geometry, const std::vector<bool>& held,
                 const ContactNetwork* network, SharedLayout layout,
                 std::optional<double> log_length);

  /// `wanted` has a row of modes per disk, and a last row whose mode k + 1 is the velocity of touch
  /// k. `loads` acts on the free disks, and may be empty.
  void respond(const double* wanted, std::span<const RigidLoad> loads, Strengths& strengths);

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

  [[nodiscard]] RigidMotion wanted_motion(const double* wanted, std::size_t disk) const;
  [[nodiscard]] Complex uniform_flow(const double* wanted) const;
  void measure(const double* wanted, Gaps& gaps) const;
  void drain(const SealedPockets::Drainage& drainage);
  /// Takes the pressure jumps of the drained gaps from the loads at the centres.
  void take_jumps(const SealedPockets::Drainage& drainage, std::span<RigidLoad> central) const;
  /// The steps become the strains with the disks' `motions`, if any, less what leaks.
  void load_gaps(Gaps& gaps, std::span<const RigidMotion> motions) const;
  /// Gives the touches their forces while the free disks stand still.
  void press_touches(const double* wanted, Strengths& strengths) const;
  void respond_locally(const double* wanted, std::span<const RigidLoad> loads,
                       Strengths& strengths);
  /// `central` is `before` less the shares of the close pairs' `loads`. Each body's sum of it is
  /// found again without loss, and spread over its members.
  void balance_bodies(std::span<const RigidLoad> before, std::span<const RigidLoad> loads,
                      std::span<RigidLoad> central) const;
  /// The joints take what the gaps leave of a member's load, so the body's centres keep only the
  /// sum.
  void pass_through_joints(const double* wanted, std::span<const RigidLoad> wide_loads,
                           std::span<RigidLoad> central) const;
  void match_net_force(const double* wanted, Strengths& strengths) const;
  /// What the wide gaps and a thin ring radiate.
  void radiate_uncorrected(const double* wanted, std::span<const RigidLoad> loads,
                           Strengths& strengths) const;

  const Geometry* geometry_;
  const std::vector<bool>* held_;
  bool any_held_;
  bool has_joints_;
  const ContactNetwork* network_;
  SharedLayout layout_;
  /// Of what the wide gaps radiate.
  SharedLayout uncorrected_;
  /// The net force per unit of mean velocity of the held disks, or zero if it is not known.
  double far_drag_ = 0;
  Gaps close_;
  Gaps wide_;
};

}  // namespace peanut
