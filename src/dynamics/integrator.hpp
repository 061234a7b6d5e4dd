#pragma once

#include <functional>

#include "dynamics/adams.hpp"

namespace peanut::dynamics {

/// Adams's predictor and corrector, with a control of the order and the step.
struct Integrator {
  /// By order, a step's error over the allowed one. Zero for orders not tried.
  using Errors = std::vector<double>;

  /// With no earlier rates, at the present places.
  void restart(double start, Coordinates rates, double step);

  [[nodiscard]] double time() const { return adams.times[0]; }
  // These two are predicted.
  [[nodiscard]] Coordinates places_at(double end) const {
    return adams.change_until(end, order).plus(places);
  }
  [[nodiscard]] Coordinates rates_at(double end) const { return adams.rate_at(end, order); }
  /// The places, once the true `rates` at the end of a step are known.
  [[nodiscard]] Coordinates corrected(double end, const Coordinates& rates) const;
  /// `measure` takes a correction to its size over the allowed one.
  [[nodiscard]] Errors errors(double end, const Coordinates& rates,
                              const std::function<double(Coordinates)>& measure) const;

  /// Ends a step, and plans the next.
  void accept(double end, Coordinates reached, Coordinates rates, const Errors& errors);
  /// Chooses the order after a step whose errors were too large, and returns a shorter one.
  [[nodiscard]] double reject(double end, const Errors& errors);

  Coordinates places;
  Adams adams;
  int order = 1;
  double next_step = 0;
  /// Steps that have failed since the last that did not.
  int failures = 0;
};

}  // namespace peanut::dynamics
