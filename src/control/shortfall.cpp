#include "control/shortfall.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace peanut {
namespace {

const char* reason_of(const Evidence& evidence, Limit limit) {
  switch (limit) {
    case Limit::fixed_order:
      return "The order or the GMRES tolerance that was given is not enough.";
    case Limit::memory:
      return "A higher order would not fit in memory.";
    case Limit::iterations:
      return "The iteration converges too slowly.";
    default:
      break;
  }
  if (evidence.at_rounding || evidence.floor > evidence.change / 2)
    return "Rounding ends the convergence there; the narrowest gaps magnify it.";
  return evidence.stuck ? "The iteration stagnates." : "Higher orders gain no more.";
}

std::string describe_shortfall(const ErrorEstimate& estimate, Limit limit, FieldWords words) {
  const Evidence evidence = estimate.evidence();
  const double results = std::max({estimate.of_results(), evidence.defect_error, evidence.floor});
  if (!std::isfinite(results))
    return fmt::format("The error could not be estimated. {}", reason_of(evidence, limit));
  constexpr double rounding = 1e-11;
  if (evidence.data_error > rounding &&
      std::max(evidence.data_error, evidence.floor) >= estimate.value() / 2) {
    return fmt::format(
        "The {} {} is not resolved: its modes miss {:.1e} of the largest {}, as at a jump or near "
        "a "
        "singularity. The results still change by {:.1e} with more modes.",
        words.data, evidence.data_particle, evidence.data_error, words.value, evidence.change);
  }
  if (results >= estimate.value()) {
    return fmt::format("The results have an estimated error of {:.1e}. {}", results,
                       reason_of(evidence, limit));
  }
  return fmt::format(
      "The {} misses the surfaces by about {:.1e} of the largest {}, while the results are "
      "good to {:.1e}. {}",
      words.field, evidence.boundary_error, words.value, results, reason_of(evidence, limit));
}

}  // namespace

void conclude(const ErrorEstimate& estimate, Limit limit, FieldWords words, Report& report) {
  report.error_estimate = estimate.value();
  report.converged = estimate.is_met();
  if (!report.converged) report.notes.push_back(describe_shortfall(estimate, limit, words));
}

}  // namespace peanut
