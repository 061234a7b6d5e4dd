#pragma once

#include <utility>

#include "dynamics/contacts.hpp"
#include "stokes/system/climb.hpp"

namespace peanut {

/// The solve at one moment of a run.
struct Instant {
  /// None if the network has stood in for the flow.
  std::optional<Solution> solution;
  Coordinates rates;
  Contacts contacts;
  double lone_speed = 0;
  /// Says what missed, or is empty. A solve that is not checked can only miss its residual.
  std::string fault{};
};

/// What the last checked solve of a step needed. The next ones take the same on trust.
struct Trust {
  int level = 0;
  /// Over the error that is allowed.
  double residual = 0;
  /// The error that was allowed then, over the lone speed.
  double error = 0;
  int solves_left = 0;
};

/// Solves one moment after another, each from the last.
class InstantSolver {
 public:
  /// The arguments must outlive this.
  InstantSolver(const RigidShapes& shapes, const Problem& problem, const Schedule& schedule,
                const Options& options);

  // These two throw GapError if the disks are too close.

  /// Every result to the tolerance. It forgets all earlier solves, so that a run can go on from
  /// here.
  Instant solve_frame(const Snapshot& snapshot, const Foresight& foresight);
  /// Only the rates, to a speed of `allowed`. The network may change them by `slack` for the
  /// contacts.
  Instant solve_step(const Snapshot& snapshot, const Foresight& foresight, double allowed,
                     double slack, Trust& trust);

  /// The rates by the network alone. It also throws GapError.
  [[nodiscard]] Instant estimate(const Snapshot& snapshot, const Foresight& foresight) const;
  /// The same at a solved moment.
  [[nodiscard]] Coordinates estimate(const Instant& solved) const;

  /// The count since the last call.
  int take_solves() { return std::exchange(solves_, 0); }

 private:
  struct Posed;

  [[nodiscard]] Problem problem_at(const Snapshot& snapshot) const;
  [[nodiscard]] Posed pose(const Snapshot& snapshot, const Foresight& foresight,
                           Geometry::Use use = Geometry::Use::flow) const;
  /// Repeats the solve until its contacts change no speed by more than `slack`.
  Instant solve(Posed&& posed, Experience& experience, Goal goal, double slack);

  const RigidShapes* shapes_;
  const Problem* problem_;
  const Schedule* schedule_;
  const Options* options_;
  std::shared_ptr<PanelCache> panels_ = std::make_shared<PanelCache>();
  /// Of the last solve, in input order. Extrapolation would gain nothing, since they jump wherever
  /// a pair becomes close.
  ModeRows modes_;
  double last_speed_ = 0;
  int solves_ = 0;
};

Coordinates coordinates_of(const Snapshot& snapshot);

}  // namespace peanut
