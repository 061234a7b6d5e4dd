#include "control/error_estimate.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "control/levels.hpp"
#include "control/tuning.hpp"
#include "numerics/scalar.hpp"

namespace peanut {

bool boundary_holds(double boundary_error, double tolerance) {
  return boundary_error <= std::max(tolerance, tightest_boundary_error);
}

double promised_flow_error(double tolerance, double ratio_of_radii) {
  return std::max(tolerance, tightest_boundary_error * (ratio_of_radii > 12 ? 10 : 1));
}

bool is_rounding(double peak, double left) {
  return !(peak > accuracy::least_noise) ||
         (peak < accuracy::most_noise && left > accuracy::noise_left);
}

Verdict ErrorEstimate::judge(const Evidence& evidence) {
  const std::optional<Evidence> last = std::exchange(last_, evidence);
  const double fall = last ? evidence.residual / last->residual : 1;
  const bool is_near_rounding = tolerance_ < accuracy::tightest_trend_tolerance ||
                                evidence.floor > accuracy::nearest_trend_floor * tolerance_;
  const bool has_trend = last && trusts_trend_ && !is_near_rounding;
  const double trend = has_trend ? std::max(evidence.change / last->change, fall) : 1;
  const double unfound = evidence.left / std::max(1e-3, 1 - evidence.left);
  const double share = std::max(
      {accuracy::least_change_share, std::min(1.0, accuracy::trend_margin * trend),
       accuracy::trend_margin * unfound,
       std::min(accuracy::most_hidden, accuracy::hidden_share * evidence.left / evidence.enough)});
  of_results_ =
      evidence.at_rounding ? accuracy::noise_margin * evidence.change : share * evidence.change;
  if (last)
    of_results_ =
        std::max(of_results_, accuracy::least_followed * last->change * std::min(fall, 1.0));
  if (std::isnan(of_results_ + evidence.left)) of_results_ = unknown_error;
  value_ = largest_size(
      std::array{of_results_, evidence.defect_error, evidence.data_error, evidence.floor});
  if (!boundary_holds(evidence.boundary_error, tolerance_))
    raise_to(value_, evidence.boundary_error);
  if (value_ <= tolerance_) {
    value_ = std::max(value_, evidence.level_error);
    return value_ <= tolerance_ ? Verdict::met : Verdict::climb;
  }

  if (evidence.floor > tolerance_ && value_ == evidence.floor) return Verdict::stalled;

  if (value_ < accuracy::change_gain * least_value_) {
    stalls_ = 0;
  } else {
    if (fall >= accuracy::residual_gain || evidence.change < accuracy::all_error_from)
      stalls_ += fall < accuracy::residual_gain ? accuracy::falling_stall : 1;
  }
  least_value_ = std::min(least_value_, value_);
  const bool stuck =
      last && (evidence.stuck || evidence.at_rounding) && (last->stuck || last->at_rounding);
  return stalls_ < accuracy::most_stalls && !stuck ? Verdict::climb : Verdict::stalled;
}

}  // namespace peanut
