#include "control/error_estimate.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "numerics/scalar.hpp"

namespace peanut {
namespace {

// Successive levels do not gain by a steady factor, so what is extrapolated gets this margin.
constexpr double safety = 4;
// However fast the trend, one change vouches for no more than this.
constexpr double least_share = 0.5;
// A residual that stays above what is enough may hide a slow mode. This share of the change is
// counted for each such multiple, up to the most. One case of the sweep hid 1.5 at four multiples.
constexpr double hidden_share = 0.4;
constexpr double most_hidden = 3;
// The error follows the residual, so a change far below that trend is luck, as where one symmetric
// disk has one result. A case of the sweep kept 0.03 of the trend.
constexpr double least_followed = 0.04;
// Near rounding, levels cease to converge fast without warning.
constexpr double tightest_trend_tolerance = 1e-6;
constexpr double nearest_trend_floor = 0.1;  // of the tolerance
// Flows are promised to the tolerance, but not below this; see docs/conventions.md.
constexpr double tightest_boundary_error = 1e-7;
// A level gains if it cuts the estimate, or the residual that it starts from, by these factors.
constexpr double change_gain = 0.6;
constexpr double residual_gain = 0.3;
// One sample of noise may be this much smaller than the next.
constexpr double noise_margin = 3;
// One level without gain can be chance.
constexpr int most_stalls = 2;

}  // namespace

bool boundary_holds(double boundary_error, double tolerance) {
  return boundary_error <= std::max(tolerance, tightest_boundary_error);
}

double promised_flow_error(double tolerance, double ratio_of_radii) {
  return std::max(tolerance, tightest_boundary_error * (ratio_of_radii > 12 ? 10 : 1));
}

bool is_rounding(double peak, double left) {
  constexpr double least_noise = 1e-13;  // of a few equal disks
  constexpr double most_noise = 1e-9;    // of the widest expansions
  return !(peak > least_noise) || (peak < most_noise && left > 0.4);
}

Verdict ErrorEstimate::judge(const Evidence& evidence) {
  const std::optional<Evidence> last = std::exchange(last_, evidence);
  const double fall = last ? evidence.residual / last->residual : 1;
  const bool is_near_rounding =
      tolerance_ < tightest_trend_tolerance || evidence.floor > nearest_trend_floor * tolerance_;
  const bool has_trend = last && trusts_trend_ && !is_near_rounding;
  const double trend = has_trend ? std::max(evidence.change / last->change, fall) : 1;
  const double unfound = evidence.left / std::max(1e-3, 1 - evidence.left);
  const double share =
      std::max({least_share, std::min(1.0, safety * trend), safety * unfound,
                std::min(most_hidden, hidden_share * evidence.left / evidence.enough)});
  of_results_ = evidence.at_rounding ? noise_margin * evidence.change : share * evidence.change;
  if (last)
    of_results_ = std::max(of_results_, least_followed * last->change * std::min(fall, 1.0));
  if (std::isnan(of_results_ + evidence.left)) of_results_ = unknown_error;
  value_ = largest_size(
      std::array{of_results_, evidence.pending_error, evidence.data_error, evidence.floor});
  if (!boundary_holds(evidence.boundary_error, tolerance_))
    raise_to(value_, evidence.boundary_error);
  if (value_ <= tolerance_) {
    value_ = std::max(value_, evidence.level_error);
    return value_ <= tolerance_ ? Verdict::met : Verdict::climb;
  }

  if (evidence.floor > tolerance_ && value_ == evidence.floor) return Verdict::stalled;

  if (value_ < change_gain * least_value_) {
    stalls_ = 0;
  } else {
    // While the residual falls, the results may yet follow. Results that are all error shrink with
    // it, and their relative change shows no gain until the true ones emerge.
    if (fall >= residual_gain || evidence.change < 0.5) stalls_ += fall < residual_gain ? 0.7 : 1;
  }
  least_value_ = std::min(least_value_, value_);
  const bool stuck =
      last && (evidence.stuck || evidence.at_rounding) && (last->stuck || last->at_rounding);
  return stalls_ < most_stalls && !stuck ? Verdict::climb : Verdict::stalled;
}

}  // namespace peanut
