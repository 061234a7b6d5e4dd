// What the ladder asks of an equation.
#pragma once

#include <concepts>

#include "control/schedule.hpp"
#include "control/shortfall.hpp"
#include "numerics/gmres.hpp"

namespace peanut {

struct LadderOptions {
  double tolerance;
  std::size_t particles;
  schedule::Start start;
  bool has_network;
  bool has_slow_modes = true;
  /// Whether the field between the particles is promised too.
  bool field_counts = true;
  FieldWords words{};
  Progress progress{};
};

/// An equation with its problem, and a solution that the ladder improves. Its Outcome holds the
/// results that the tolerance bounds.
template <class T>
concept Physics = requires(T& system, const T& view, const typename T::Outcome& outcome, int level,
                           Approximation approximation, GmresOptions cycle, Evidence& evidence) {
  { view.ladder_options() } -> std::same_as<LadderOptions>;
  { view.working_bytes(level) } -> std::same_as<double>;
  // Takes the solution to a level.
  system.enter(level);
  // Finds its residual, and its results.
  { system.measure(Product::exact) } -> std::same_as<typename T::Outcome>;
  { view.residual() } -> std::same_as<std::span<const double>>;
  // Bounds that residual at any point of any surface.
  { view.residual_peak() } -> std::same_as<double>;
  // The part of those results that is a defect correction: the preconditioner's answer to the
  // residual, which the solution does not hold yet.
  { view.defect() } -> std::same_as<double>;
  // One GMRES cycle on that residual.
  { system.improve(approximation, cycle) } -> std::same_as<GmresResult>;
  // From rough results to better ones, in the measure of the tolerance.
  { view.change(outcome, outcome) } -> std::same_as<double>;
  // The largest value on a surface, and that of lone particles.
  { view.scale(outcome) } -> std::same_as<double>;
  { view.lone_scale() } -> std::same_as<double>;
  // The errors that no change between levels shows.
  view.add_unseen_errors(outcome, evidence);
  // The sizes, times and notes so far.
  { view.report() } -> std::same_as<Report>;
};

}  // namespace peanut
