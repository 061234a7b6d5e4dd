// The errors of a step, and the order and length that they call for.
#pragma once

#include "dynamics/course.hpp"

namespace peanut {

/// An error of the places over the allowed one. `radius` is the smallest.
double error_ratio(const Coordinates& error, const Neighbourhood& around, double radius);

/// By order, that ratio for the prediction that `solved` was made at. Zero for orders not tried.
std::vector<double> errors_by_order(const Course& course, double time, Instant& solved,
                                    double radius);

struct StepPlan {
  int order;
  double step;
};

/// After a `step` that has met the tolerance, and after one that has not.
StepPlan plan_next(const Course& course, std::span<const double> errors, double step);
StepPlan plan_again(const Course& course, std::span<const double> errors, double step);

}  // namespace peanut
