#pragma once

#include "stokes/basis/operator.hpp"
#include "stokes/basis/unknowns.hpp"
#include "stokes/network/network.hpp"
#include "stokes/problem/loading.hpp"

namespace peanut::stokes {

/// The preconditioner's solve on the network, as far as it has come.
struct NetworkSolve {
  [[nodiscard]] RigidMotion prescribed_motion(std::size_t disk) const {
    return prescribed.empty() ? RigidMotion{} : prescribed[disk];
  }

  /// It may be null, and then only prescribe() is called.
  const LubricationNetwork* network;
  const Unknowns* wanted;
  /// The answer. Its loads are what the close pairs leave for the centres.
  Strengths* strengths;
  /// By disk, or empty; and each wall's value of the stream function.
  std::vector<RigidMotion> prescribed{};
  std::array<double, 2> wall_streams{};
  /// By disk, what the next pass must balance.
  std::vector<RigidLoad> unbalanced{};
  /// By wide gap, of all passes so far.
  std::vector<RigidLoad> wide_loads{};
};

/// A condition on the disks beside their loads. Each step does nothing unless it is overridden.
class Constraint {
 public:
  virtual ~Constraint() = default;

  // Its equations.

  /// Fits a first guess to the problem. `offsets` are by disk: how far its motion in the network is
  /// expected to be from the true one.
  virtual void start(std::span<const RigidMotion> /*offsets*/, bool /*is_cold*/,
                     Unknowns& /*guess*/) const {}
  /// Makes its part of a product, which comes with the velocities that `flow` gives the disks.
  virtual void finish_product(const TwoBodyOperator& /*flow*/, const Strengths& /*strengths*/,
                              Unknowns& /*product*/) const {}
  /// The same for a residual, and for the results that are read from it.
  virtual void finish_residual(const TwoBodyOperator& /*flow*/, const Strengths& /*strengths*/,
                               Unknowns& /*residual*/, Outcome& /*outcome*/) const {}

  // Its stiffness, in the order of a solve on the network.

  /// Says how the disks and walls must move for what is wanted.
  virtual void prescribe(NetworkSolve& /*solve*/) const {}
  /// Adds its loads while all else stands still.
  virtual void press(NetworkSolve& /*solve*/) const {}
  /// Answers the motions of one pass.
  virtual void yield(std::span<const RigidMotion> /*motions*/, bool /*is_first*/,
                     NetworkSolve& /*solve*/) const {}
  /// Called whenever the close pairs' `loads` have been taken from the centres, which had `before`.
  virtual void rebalance(std::span<const RigidLoad> /*before*/,
                         std::span<const RigidLoad> /*loads*/, NetworkSolve& /*solve*/) const {}
  /// Takes from the centres what it bears itself.
  virtual void bear(NetworkSolve& /*solve*/) const {}

  // Its loads.

  /// `passed` is by disk, if that is held or in a body: what it passes to the fluid, less what the
  /// earlier constraints have put on it.
  virtual void add_loads(const Strengths& /*strengths*/, std::span<RigidLoad> /*passed*/,
                         Outcome& /*outcome*/) const {}
};

using Constraints = std::vector<std::unique_ptr<const Constraint>>;

// Each of these adds its constraint if the problem has it. The network may be null.
void add_contacts(const Loading& loading, const LubricationNetwork* network, Constraints& all);
void add_held_disks(const Loading& loading, Constraints& all);
void add_bodies(const Loading& loading, Constraints& all);
void add_net_force(const Loading& loading, Constraints& all);
void add_flux(const Loading& loading, const LubricationNetwork* network, Constraints& all);

/// In the order in which they act. Contacts come first, since they read the disks' own motions. The
/// arguments must outlive the result.
inline Constraints constraints_of(const Loading& loading, const LubricationNetwork* network) {
  Constraints all;
  add_contacts(loading, network, all);
  add_held_disks(loading, all);
  add_bodies(loading, all);
  add_net_force(loading, all);
  add_flux(loading, network, all);
  return all;
}

}  // namespace peanut::stokes
