#pragma once

#include "numerics/gmres.hpp"
#include "stokes/network/preconditioner.hpp"
#include "stokes/system/outcome.hpp"

namespace peanut {

/// A flow in the two-body basis.
struct State {
  explicit State(const Geometry& geometry) : strengths(geometry) {}

  /// A row per disk, and a last row for the flow at infinity and the touches. With its rigid slots,
  /// this is the vector that the preconditioner turns into `strengths`.
  ModeRows modes;
  Strengths strengths;
};

/// The modes of a solved state, with what a nearby solve needs to guess the velocities of its
/// touches: in the rigid slots, how far each free disk's motion in the network is from its true
/// one.
ModeRows as_guess(const Geometry& geometry, const Loading& loading, const State& state,
                  const Outcome& outcome);

/// The linear system at one level, and the steps that improve a State on it. Between steps it holds
/// only the residual.
class LinearSystem {
 public:
  /// `widths` are at least those of the level.
  LinearSystem(detail::Setup& setup, const Loading& loading, int level,
               const ContactNetwork* network, std::vector<int> widths);

  /// Gives a state with only modes, or none, the strengths that go with them and the loads.
  /// The rigid slots of its free disks may hold those of as_guess().
  void start(State& state) const;
  /// Takes over a state from another level.
  void adopt(State& state) const;

  /// Finds the state's residual and, from the same product, its results.
  Outcome measure(const State& state, Product product);
  [[nodiscard]] double residual_norm() const { return norm(residual_.flat()); }
  /// Bounds the residual at any point of any surface.
  [[nodiscard]] double residual_peak() const;

  /// `outcome` with the contact loads that the residual still calls for in `network`. A stiff gap
  /// can hide a large load behind a small residual.
  [[nodiscard]] Outcome with_pending_loads(Outcome outcome, const ContactNetwork* network) const;
  /// Adds the motions that it calls for. They are nearly exact across narrow gaps and touches.
  void add_pending_motions(Outcome& outcome) const;
  /// The same as with_pending_loads(), for a random error of `size` in the lowest modes of every
  /// disk.
  [[nodiscard]] Outcome with_noise(Outcome outcome, double size, int seed) const;

  /// One GMRES cycle on the residual last measured, which it uses up.
  GmresResult improve(State& state, Approximation approximation, GmresOptions options);

  [[nodiscard]] std::size_t vector_size() const { return layout_->size(); }

 private:
  [[nodiscard]] Preconditioner preconditioner(const ContactNetwork* network) const;
  [[nodiscard]] TwoBodyOperator make_operator(Product product, Arithmetic arithmetic) const;
  [[nodiscard]] Outcome with_response(Outcome outcome, const ModeRows& wanted,
                                      const ContactNetwork* network) const;
  [[nodiscard]] std::span<const Touch> touches() const {
    return network_ != nullptr ? network_->touches() : std::span<const Touch>();
  }
  /// The one equation that is not of a disk or a touch: for a net force, or for a channel's drive.
  /// Its two sides are about the uniform flow that they call for.
  [[nodiscard]] Complex wanted_whole() const;
  [[nodiscard]] Complex whole_of(const TwoBodyOperator& flow, const Strengths& strengths) const;
  /// `forces` are those of the touches, with the sign of the product.
  void finish_product(Complex whole, std::span<const Complex> forces, double* product) const;
  void add_strengths(const Strengths& strengths, Outcome& outcome) const;
  void add_step(const ModeRows& modes, const Strengths& strengths, double scale,
                State& state) const;
  /// Adds `scale` times the answer to `residual` to the state.
  GmresResult iterate(ModeRows& residual, State& state, Approximation approximation,
                      const GmresOptions& options, double scale) const;
  /// Returns the residual that is left in the `low` modes, over `scale`.
  ModeRows settle_high_modes(const SharedLayout& low, State& state, Approximation approximation,
                             double scale);

  detail::Setup* setup_;
  const Geometry* geometry_;
  const Loading* loading_;
  const ContactNetwork* network_;
  int level_;
  std::shared_ptr<const Basis> basis_;
  SharedLayout layout_;
  ModeRows residual_;
};

}  // namespace peanut
