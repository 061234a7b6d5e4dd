#pragma once

#include "numerics/gmres.hpp"
#include "stokes/network/preconditioner.hpp"
#include "stokes/system/outcome.hpp"

namespace peanut {

/// A flow in the two-body basis.
struct State {
  explicit State(const Geometry& geometry) : strengths(geometry) {}

  /// A row per disk, and a last row for the flow at infinity. With its rigid slots, this is the
  /// vector that the preconditioner turns into `strengths`.
  ModeRows modes;
  Strengths strengths;
};

/// The linear system at one level, and the steps that improve a State on it.
class LinearSystem {
 public:
  LinearSystem(detail::Setup& setup, const Loading& loading, int level,
               const ContactNetwork* network);

  /// Gives a state with only modes, or none, the strengths that go with them and the loads.
  void start(State& state);
  /// Takes over a state from another level.
  void adopt(State& state) const;

  /// Finds the state's residual and, from the same product, its results.
  Outcome measure(const State& state, Product product);
  [[nodiscard]] double residual_norm() const { return norm(residual_.flat()); }
  /// Bounds the residual at any point of any surface.
  [[nodiscard]] double residual_peak() const;

  /// `outcome` with the contact loads that the residual still calls for. A stiff gap can hide a
  /// large load behind a small residual.
  [[nodiscard]] Outcome with_pending_loads(Outcome outcome);
  /// The same for a random error of `size` in the lowest modes of every disk.
  [[nodiscard]] Outcome with_noise(Outcome outcome, double size);

  /// One GMRES cycle on the residual last measured, which it uses up.
  GmresResult improve(State& state, Product product, const GmresOptions& options);

  [[nodiscard]] std::size_t vector_bytes() const { return residual_.size() * sizeof(double); }

 private:
  void respond(const double* wanted, std::span<const RigidLoad> loads, Strengths& strengths);
  [[nodiscard]] Outcome with_response(Outcome outcome, const ModeRows& wanted);
  void finish_product(double* product) const;
  void add_strengths(const Strengths& strengths, std::size_t disk, Outcome& outcome) const;

  const Geometry* geometry_;
  const Loading* loading_;
  double viscosity_;
  std::shared_ptr<const Basis> basis_;
  /// Gives the flow at infinity and the net force the weight of a uniform row on every disk.
  double tail_scale_;
  TwoBodyOperator operator_;
  Preconditioner preconditioner_;
  ModeRows residual_;
};

}  // namespace peanut
