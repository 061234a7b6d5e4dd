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
  ModeRows guess{};
  /// Whether to confirm the result at a higher level, or to trust the two figures above.
  bool confirm = true;
};

/// What a solve must reach.
struct Goal {
  enum class Results {
    all,
    /// The net force counts on its own, and the flow does not.
    drag,
    /// Only these count, and against the lone speed.
    motions,
  };

  double tolerance;
  Results results = Results::all;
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
};

/// Solves a flow on the ladder of levels. Uses up the guess in `experience`, and updates the rest.
/// A `network`, with its touches, replaces that of the set-up.
Solved climb(detail::Setup& setup, const Loading& loading, Experience& experience, Goal goal,
             std::shared_ptr<const ContactNetwork> network = {});

}  // namespace peanut
