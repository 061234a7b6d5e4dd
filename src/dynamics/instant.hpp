#pragma once

#include <utility>

#include "dynamics/contacts.hpp"
#include "peanut/simulate.hpp"
#include "stokes/system/ladder.hpp"

namespace peanut {

/// The solve at one moment of a run.
struct Instant {
  Solution solution;
  std::shared_ptr<const detail::Setup> setup;
  double lone_speed = 0;
  /// Says what missed, or is empty. A solve that is not confirmed can only miss its residual.
  std::string fault{};
  /// The speed by which a confirmed warm solve was off before it was confirmed.
  double warm_error = 0;
  std::vector<Load> contact_loads{};
};

/// Solves one moment after another, each from the last: the pair panels, the modes and the contact
/// forces all carry over.
class InstantSolver {
 public:
  /// The arguments must outlive this.
  InstantSolver(const Problem& problem, const Schedule& schedule, const Options& options);

  /// Without `confirm`, trusts the order and residual that the last confirmed solve needed.
  /// Throws GapError if the disks are too close.
  Instant solve(const Snapshot& snapshot, bool confirm);

  /// Drops all history but the panels, which change no result.
  void forget();

  /// The count since the last call.
  int take_solves() { return std::exchange(solves_, 0); }

 private:
  [[nodiscard]] Problem problem_at(const Snapshot& snapshot) const;
  Solved solve_warm(detail::Setup& setup, const Loading& loading, bool confirm);

  const Problem* problem_;
  const Schedule* schedule_;
  const Options* options_;
  std::shared_ptr<PanelCache> panels_ = std::make_shared<PanelCache>();
  Experience experience_;
  ModeRows modes_;  // in input order
  Contacts::Forces forces_;
  int solves_ = 0;
};

}  // namespace peanut
