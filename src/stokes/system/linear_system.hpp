#pragma once

#include "numerics/gmres.hpp"
#include "stokes/system/preconditioner.hpp"
#include "stokes/system/setup.hpp"

namespace peanut::stokes {

/// A flow in the two-body basis.
struct State {
  explicit State(const Geometry& geometry) : strengths(geometry) {}

  /// With its rigid slots, this is the vector that the preconditioner turns into `strengths`.
  Unknowns unknowns;
  Strengths strengths;
};

/// The unknowns of a solved state, with what a nearby solve needs to guess the velocities of its
/// contacts: in the rigid slots, how far each free disk's motion in the network is from its true
/// one.
Unknowns as_guess(const Loading& loading, const State& state, const Outcome& outcome);

/// The motions and the contact forces, if the network were the whole flow. It is, as far as
/// lubrication dominates.
Outcome solve_network(const Loading& loading, const LubricationNetwork& network);

/// The linear system at one level, and the steps that improve a State on it. Between steps it holds
/// only the residual.
class LinearSystem {
 public:
  /// What is the same at every level.
  struct Parts {
    const Setup* setup;
    const Loading* loading;
    const Constraints* constraints;
    /// It may be null.
    const LubricationNetwork* network;
  };

  /// `widths` are at least those of the level.
  LinearSystem(const Parts& parts, int level, const std::vector<int>& widths);

  /// Gives a state with only a guess, or none, the strengths that go with that and the loads.
  void start(State& state) const;
  /// Takes over a state from another level.
  void adopt(State& state) const;

  /// Finds the state's residual and, from the same product, its results.
  Outcome measure(const State& state, Product product);
  [[nodiscard]] const Unknowns& residual() const { return residual_; }
  /// Bounds the residual at any point of any surface.
  [[nodiscard]] double residual_peak() const;
  /// With the loads of the defect correction that `network` makes. A stiff gap can hide a large
  /// load behind a small residual.
  [[nodiscard]] Outcome with_defect_loads(Outcome outcome,
                                          const LubricationNetwork* network) const {
    return with_response(std::move(outcome), residual_, network);
  }
  /// Adds its motions. They are nearly exact across narrow gaps and contacts.
  void add_defect_motions(Outcome& outcome) const;
  /// With the loads of a random error of `size` in the lowest modes of every disk.
  [[nodiscard]] Outcome with_noise(Outcome outcome, double size, int seed) const;

  /// One GMRES cycle on the residual last measured, which it uses up.
  GmresResult improve(State& state, Approximation approximation, GmresOptions options);

 private:
  [[nodiscard]] Preconditioner preconditioner() const {
    return {*loading_, *parts_.constraints, parts_.network};
  }
  [[nodiscard]] TwoBodyOperator make_operator(Approximation approximation) const;
  [[nodiscard]] Outcome with_response(Outcome outcome, const Unknowns& wanted,
                                      const LubricationNetwork* network) const;
  /// Replaces a vector, whose strengths these are, by its product.
  void multiply(TwoBodyOperator& flow, Product product, const Strengths& strengths,
                Unknowns& vector) const;
  void add_strengths(const Strengths& strengths, Outcome& outcome) const;
  /// Adds `scale` times the answer to `residual` to the state.
  GmresResult iterate(Unknowns& residual, State& state, Approximation approximation,
                      const GmresOptions& options, double scale) const;
  /// Returns the residual that is left in the `low` modes, over `scale`.
  Unknowns settle_high_modes(const Unknowns::Shape& low, State& state, Approximation approximation,
                             double scale);

  Parts parts_;
  const Geometry* geometry_;
  const Loading* loading_;
  int level_;
  std::shared_ptr<const Basis> basis_;
  Unknowns::Shape shape_;
  Unknowns residual_;
};

}  // namespace peanut::stokes
