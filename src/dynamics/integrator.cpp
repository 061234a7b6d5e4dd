#include "dynamics/integrator.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "dynamics/tuning.hpp"

namespace peanut::dynamics {
namespace {

double growth_at(std::span<const double> errors, int order) {
  return std::pow(speed::aimed_error / errors[order], 1.0 / (order + 1));
}

int best_order(std::span<const double> errors, int used) {
  int best = used;
  for (int order = 1; order < std::ssize(errors); ++order) {
    if (errors[order] > 0 && growth_at(errors, order) > growth_at(errors, best)) best = order;
  }
  return best;
}

}  // namespace

void Integrator::restart(double start, Coordinates rates, double step) {
  adams = {{start}, {std::move(rates)}};
  order = 1;
  next_step = step;
}

Coordinates Integrator::corrected(double end, const Coordinates& rates) const {
  return adams.change_until(end, order).plus(adams.correction(end, rates, order)).plus(places);
}

Integrator::Errors Integrator::errors(double end, const Coordinates& rates,
                                      const std::function<double(Coordinates)>& measure) const {
  Errors found(std::min(order + 1, adams.count()) + 1);
  for (int tried = std::max(1, order - 2); tried < std::ssize(found); ++tried)
    found[tried] = measure(adams.correction(end, rates, tried));
  return found;
}

void Integrator::accept(double end, Coordinates reached, Coordinates rates, const Errors& errors) {
  const double step = end - time();
  const bool has_failed = std::exchange(failures, 0) > 0;
  places = std::move(reached);
  adams.add(end, std::move(rates), speed::nearest_rate * next_step);
  // A step that was cut short says little about the next.
  if (step < 0.9 * next_step && growth_at(errors, order) > 1) return;
  const bool may_leap = adams.count() < Adams::highest_order || errors[order] < 1e-3;
  const double most_growth = may_leap ? speed::leaping_growth : speed::steady_growth;
  order = best_order(errors, order);
  next_step = step * std::min(growth_at(errors, order), has_failed ? 1 : most_growth);
}

double Integrator::reject(double end, const Errors& errors) {
  const int used = std::exchange(order, best_order(std::span(errors).first(order + 1), order));
  // A jump of the rates gives an error that falls only as the step does.
  const double growth = failures > 0 ? speed::aimed_error / errors[used] : growth_at(errors, order);
  return (end - time()) * std::clamp(growth, 0.1, 0.7);
}

}  // namespace peanut::dynamics
