#pragma once

#include "stokes/system/linear_system.hpp"

namespace peanut {

/// What a solve passes to a later one for nearly the same problem.
struct Experience {
  /// A level, and a residual there over the largest speed, that were enough for the tolerance. Zero
  /// if not yet known.
  int level = 0;
  double residual = 0;
  /// The lone speed of the problem that the guess solves.
  double speed = 0;
  /// Empty, or the modes of a State to start from.
  ModeRows guess;
  /// Whether to confirm the result at a higher level, or to trust the two figures above.
  bool confirm = true;
};

/// What a solve must reach.
struct Goal {
  double tolerance;
  /// The net force is the only result. It counts on its own, and the flow does not.
  bool drag_only = false;
};

/// A finished solve, in the geometry's order and units.
struct Solved {
  State state;
  int level;
  Outcome outcome;
  /// A solve that is not confirmed has no estimate, and is not converged.
  Report report;
  /// Whether a warm solve reached the residual of its experience.
  bool as_experienced = false;
  /// If it was then confirmed: the change that this found.
  double warm_error = 0;
};

/// Solves at rising orders, each from the one before, until their change bounds the error.
/// The low orders do most of the iterations cheaply, and the last is the check.
/// Uses up the guess in `experience`, and updates the rest.
Solved climb(detail::Setup& setup, const Loading& loading, Experience& experience, Goal goal);

}  // namespace peanut
