#pragma once

#include "control/ladder.hpp"
#include "control/warm_start.hpp"

namespace peanut {

/// Solves any equation to its tolerance, and updates `warm` if that is confirmed.
template <Physics System>
Climb<typename System::Outcome> climb(System& system, WarmStart& warm) {
  Ladder ladder(system);
  const LadderOptions& options = ladder.options();
  const bool is_cold = warm.level == 0;
  if (is_cold) ladder.begin();
  const bool is_on_target = !is_cold && ladder.repeat(warm.level, warm.residual);

  const bool confirms = is_cold || warm.confirms;
  ErrorEstimate estimate(options.tolerance, options.has_network && is_cold);
  const Limit limit = confirms ? ladder.confirm(estimate, is_cold) : Limit::none;
  if (estimate.is_met()) {
    const bool lower_suffices = estimate.evidence().change <= warm.margin * options.tolerance;
    const double residual = (lower_suffices ? ladder.entry() : ladder.now()).residual;
    warm.level = ladder.level() - (lower_suffices ? 1 : 0);
    warm.residual =
        schedule::warm_residual(residual == 0 ? 0 : residual / ladder.scale(), options.tolerance);
  }
  auto result = ladder.result();
  result.is_on_target = is_on_target;
  if (confirms) conclude(estimate, limit, options.words, result.report);
  return result;
}

}  // namespace peanut
