#pragma once

#include "solver/stage.hpp"

namespace peanut {

/// What a solve passes to a later one for nearly the same problem.
struct Experience {
  /// A rank, and a residual there, that were enough for the tolerance. Zero if not yet known.
  int rank = 0;
  double residual = 0;
  /// Empty, or the modes of a State to start from.
  Matrix guess;
  /// Whether to confirm the result at a higher rank, or to trust the two figures above.
  bool confirm = true;
};

/// A finished solve, in the geometry's order and units.
struct Solved {
  State state;
  Resolution resolution;
  Outcome outcome;
  Report report;
};

/// Solves at rising orders, each from the one before, until their change bounds the error.
/// The low orders do most of the iterations cheaply, and the last is the check.
/// Uses up the guess in `experience`, and updates the rest.
Solved climb(detail::Setup& setup, const Loading& loading, Experience& experience);

}  // namespace peanut
