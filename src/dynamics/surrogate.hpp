#pragma once

#include "dynamics/coordinates.hpp"

namespace peanut::dynamics {

/// Where lubrication dominates, the surrogate can replace the solves of several steps. What it
/// misses of the rates then changes slowly.
struct Surrogate {
  /// Whether the offset is being followed, from one solve to the next.
  [[nodiscard]] bool is_watched() const { return !offset.empty(); }
  [[nodiscard]] bool is_due() const { return is_watched() && steps_left > 0; }

  /// Sets the span from a step's error that the offset's drift has caused, over the allowed one.
  void review(double error);

  /// The true rates less the model's, at the last solve.
  Coordinates offset;
  /// The steps that it takes between two solves.
  int span = 0;
  /// Until the next solve, or else until the offset is watched again.
  int steps_left = 0;
};

}  // namespace peanut::dynamics
