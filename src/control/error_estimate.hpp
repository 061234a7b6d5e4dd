// When a solve may stop, and when it must. See docs/method.md.
#pragma once

#include <limits>
#include <optional>

namespace peanut {

inline constexpr double unknown_error = std::numeric_limits<double>::infinity();

/// Whether a boundary residual, over the largest speed, keeps the promise about the flow.
bool boundary_holds(double boundary_error, double tolerance);
/// What is promised of a flow as it is evaluated, with the rounding of wide expansions.
double promised_flow_error(double tolerance, double ratio_of_radii);

/// Whether a residual of this peak, over the largest speed, is noise. `left` is the share of it
/// that was measured again after a cycle had removed it.
bool is_rounding(double peak, double left);

/// What iterating at a level has shown about the solution of the level below.
struct Evidence {
  /// Of the results, in the measure of the tolerance.
  double change = 0;
  /// The share of the residual that the iteration has left.
  double left = 0;
  /// The share that would be enough to find the error to one digit.
  double enough = 0.1;
  /// Before the iteration.
  double residual = 0;
  /// The expected boundary residual, over the largest speed.
  double boundary_error = 0;
  /// What a defect correction shows the loads to lack.
  double defect_error = 0;
  /// What the modes leave out of data given by functions, over the largest speed.
  double data_error = 0;
  /// The particle, in input order, on which that is.
  std::size_t data_particle = 0;
  /// What the level's own precision allows, however little has changed.
  double level_error = 0;
  /// What the rounding of the data and of the gaps does to the results. It is the same at every
  /// level, so no change shows it.
  double floor = 0;
  /// The residual is the noise of rounding, and so is the change.
  bool at_rounding = false;
  /// The iteration has stagnated, which no higher level can cure.
  bool stuck = false;
};

enum class Verdict { met, climb, stalled };

/// Follows the evidence from level to level.
class ErrorEstimate {
 public:
  /// With `trusts_trend`, fast convergence of the earlier levels counts in favour of the last.
  ErrorEstimate(double tolerance, bool trusts_trend)
      : tolerance_(tolerance), trusts_trend_(trusts_trend) {}

  Verdict judge(const Evidence& evidence);

  [[nodiscard]] bool is_met() const { return value_ <= tolerance_; }
  /// Of the results last judged.
  [[nodiscard]] double value() const { return value_; }
  /// The part of it that the change between levels shows.
  [[nodiscard]] double of_results() const { return of_results_; }
  /// What was last judged.
  [[nodiscard]] Evidence evidence() const {
    return last_.value_or(Evidence{.change = unknown_error});
  }

 private:
  double tolerance_;
  bool trusts_trend_;
  std::optional<Evidence> last_;
  double value_ = unknown_error;
  double of_results_ = unknown_error;
  double least_value_ = unknown_error;
  double stalls_ = 0;
};

}  // namespace peanut
