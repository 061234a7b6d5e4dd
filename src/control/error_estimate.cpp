#include "control/error_estimate.hpp"

#include <algorithm>

namespace peanut {
namespace {

// Successive levels do not gain by a steady factor, so what is extrapolated gets this margin.
constexpr double safety = 4;
// However fast the trend, one change vouches for no more than this.
constexpr double least_share = 0.5;
// Near rounding, levels cease to converge fast without warning.
constexpr double tightest_trend_tolerance = 1e-6;
// Flows are promised to the tolerance, but not below this; see docs/conventions.md.
constexpr double tightest_boundary_error = 1e-7;
// A level gains if it cuts the change, or the residual that it starts from, by these factors.
constexpr double change_gain = 0.6;
constexpr double residual_gain = 0.3;
// One level without gain can be chance.
constexpr int most_stalls = 2;

}  // namespace

Verdict ErrorEstimate::judge(const Evidence& lower, const Evidence& upper, double change,
                             bool has_trend) {
  const double unfound = upper.left / std::max(1e-3, 1 - upper.left);
  const double trend =
      has_trend && tolerance_ >= tightest_trend_tolerance
          ? std::max(change / last_change_, upper.start_residual / lower.start_residual)
          : 1;
  const double share = std::max({least_share, std::min(1.0, safety * trend), safety * unfound});
  value_ = std::max(change * share, upper.pending_error);
  if (value_ <= tolerance_) {
    if (upper.boundary_error <= std::max(tolerance_, tightest_boundary_error)) return Verdict::met;
    value_ = upper.boundary_error;
  }
  const bool gaining = change < change_gain * last_change_ ||
                       upper.start_residual < residual_gain * lower.start_residual;
  stalls_ = gaining ? 0 : stalls_ + 1;
  last_change_ = change;
  return stalls_ < most_stalls ? Verdict::climb : Verdict::stalled;
}

}  // namespace peanut
