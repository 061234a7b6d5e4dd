#include "dynamics/step_size.hpp"

#include <algorithm>
#include <limits>

#include "dynamics/projection.hpp"

namespace peanut {
namespace {

constexpr double aimed_error = 0.3;

double growth_at(std::span<const double> errors, int order) {
  return std::pow(aimed_error / errors[order], 1.0 / (order + 1));
}

int best_order(std::span<const double> errors, int used) {
  int best = used;
  for (int order = 1; order < std::ssize(errors); ++order) {
    if (errors[order] > 0 && growth_at(errors, order) > growth_at(errors, best)) best = order;
  }
  return best;
}

}  // namespace

double error_ratio(const Coordinates& error, const Neighbourhood& around, double radius) {
  const double tolerance = around.setup().options.tolerance;
  double largest = std::abs(error.strain());
  for (std::size_t i = 0; i < error.disks(); ++i)
    largest = std::max({largest, length(error.center(i)) / radius, std::abs(error.angle(i))});
  double ratio = largest / tolerance;
  // A narrow gap must also keep a digit or two of its own.
  const double share = std::clamp(100 * tolerance, 0.01, 0.1) * around.setup().unit();
  for (const Neighbourhood::Pair& pair : around.pairs()) {
    const double change =
        dot(Neighbourhood::shift(pair, error), pair.near.offset) / length(pair.near.offset);
    ratio = std::max(ratio, std::abs(change) / (share * pair.near.gap));
  }
  return std::isfinite(ratio) ? std::max(ratio, 1e-12) : std::numeric_limits<double>::infinity();
}

std::vector<double> errors_by_order(const Course& course, double time, Instant& solved,
                                    double radius) {
  Projection projection(solved.contacts, solved.contacts.bonds());
  std::vector<double> errors(std::min(course.order + 1, course.adams.count()) + 1);
  for (int order = std::max(1, course.order - 2); order < std::ssize(errors); ++order) {
    errors[order] =
        error_ratio(projection.admissible(course.adams.correction(time, solved.rates, order)),
                    solved.contacts.around(), radius);
  }
  return errors;
}

StepPlan plan_next(const Course& course, std::span<const double> errors, double step) {
  const int used = course.order;
  // A step that was cut short says little about the next.
  if (step < 0.9 * course.next_step && growth_at(errors, used) > 1) return {used, course.next_step};
  const bool may_leap = course.adams.count() < Adams::highest_order || errors[used] < 1e-3;
  const double most_growth = may_leap ? 3 : 1.5;
  const int order = best_order(errors, used);
  return {order, step * std::min(growth_at(errors, order), course.failures > 0 ? 1 : most_growth)};
}

StepPlan plan_again(const Course& course, std::span<const double> errors, double step) {
  const int order = best_order(errors.first(course.order + 1), course.order);
  // A jump of the rates gives an error that falls only as the step does.
  const double growth =
      course.failures > 0 ? aimed_error / errors[course.order] : growth_at(errors, order);
  return {order, step * std::clamp(growth, 0.1, 0.7)};
}

}  // namespace peanut
