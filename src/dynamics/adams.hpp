#pragma once

#include "dynamics/coordinates.hpp"

namespace peanut::dynamics {

/// Adams's formulas for unequal steps. That of an order integrates the polynomial through so many
/// of the last rates.
struct Adams {
  static constexpr int highest_order = 8;

  [[nodiscard]] int count() const { return static_cast<int>(times.size()); }
  /// A time within `nearest` of the last replaces it, since such a pair would magnify the rates'
  /// errors.
  void add(double time, Coordinates rate, double nearest);

  [[nodiscard]] Coordinates rate_at(double time, int order) const;
  /// Since the last time.
  [[nodiscard]] Coordinates change_until(double time, int order) const;
  /// What knowing the `rate` at that time adds to the change.
  [[nodiscard]] Coordinates correction(double time, const Coordinates& rate, int order) const;

  /// The last come first.
  std::vector<double> times;
  std::vector<Coordinates> rates;
};

}  // namespace peanut::dynamics
