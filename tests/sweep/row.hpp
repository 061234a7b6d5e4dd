// What the sweep finds for one seed, and how it is told.
#pragma once

#include "sweep/trial.hpp"

namespace peanut::sweep {

struct Row {
  [[nodiscard]] bool converged() const { return !trials.empty() && trials[0].report.converged; }
  /// Whether a reference was good enough to judge the first trial.
  [[nodiscard]] bool is_judged_by(std::string_view reference) const;
  /// The largest over all trials.
  [[nodiscard]] Error worst() const;
  [[nodiscard]] bool is_wrong() const { return !refusal.empty() || worst().of_bound > 1; }

  std::uint64_t seed = 0;
  Case problem;
  /// That at the case's tolerance. If it misses, one follows at each looser power of ten, as a user
  /// would try them, until one converges.
  std::vector<Trial> trials{};
  /// Those that the last of the later trials reached; zero if none did.
  int digits = 0;
  /// The message of an exception.
  std::string refusal{};
};

Row run_case(std::uint64_t seed, Case problem, Oracle* oracle);

/// Lines of CSV. An error is over its bound, "skipped", or empty where its reference does not
/// apply.
std::string header_line();
std::string line_of(const Row& row);

/// The shares that converge, and what each reference compared and skipped.
std::string summary_of(std::span<const Row> rows);

}  // namespace peanut::sweep
