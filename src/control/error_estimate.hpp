// When a solve may stop, and when it must. See docs/method.md.
#pragma once

#include <limits>

namespace peanut {

inline constexpr double unknown_error = std::numeric_limits<double>::infinity();

/// What the solve at one level tells about its own error.
struct Evidence {
  double start_residual = 0;
  double end_residual = 0;
  /// The expected boundary residual, over the largest speed.
  double boundary_error = 0;
  /// The error of the loads that the residual still calls for.
  double pending_error = 0;
  /// The share of the error of the level below that the iteration has left.
  double left = 0;
};

enum class Verdict { met, climb, stalled };

/// Follows the change of the results from each level to the next.
class ErrorEstimate {
 public:
  explicit ErrorEstimate(double tolerance) : tolerance_(tolerance) {}

  /// `change` is that of the results between the two levels. With `has_trend`, fast convergence of
  /// the earlier levels counts in favour of the upper one.
  Verdict judge(const Evidence& lower, const Evidence& upper, double change, bool has_trend);

  /// Of the upper level last judged.
  [[nodiscard]] double value() const { return value_; }

 private:
  double tolerance_;
  double value_ = unknown_error;
  double last_change_ = unknown_error;
  int stalls_ = 0;
};

}  // namespace peanut
