// How far to iterate at each level. Going further than a level can resolve is wasted.
#pragma once

#include <vector>

#include "control/levels.hpp"

namespace peanut::schedule {

/// Ends a solve that neither converges nor stalls.
int most_iterations(bool with_network, double tolerance);

/// How a solve begins from nothing.
struct Start {
  int level;
  /// Of the residual at that level.
  double reduction;
  Product product;
};

/// Enough to find the error of the level below to one digit.
double check_reduction(std::size_t particles);

/// For a level that starts with this error.
double planned_reduction(double error, double tolerance, std::size_t particles,
                         bool next_is_last = false);

/// The residual, over the largest speed, that later solves of nearly the same problem aim for, when
/// this one was enough.
double warm_residual(double residual, double tolerance);

/// Whether such a level may well end the solve, so that its result is worth a product.
bool may_be_last(double error, double defect, double tolerance);

/// Whether a residual is far enough above its target for a cycle to pay.
bool wants_cycle(double residual, double target);

/// Whether a cycle has done more than stir the rounding.
bool has_gained(double residual, double before);

/// A residual before a cycle, as the cycle reckoned it afterwards, and as it was then measured.
struct Descent {
  double before;
  double reckoned;
  double measured;
};

/// The product for the next cycle: a closer one if this one has proved too rough.
Product product_after(Product product, const Descent& descent);

/// Whether a level has kept most of a residual that is no rounding, whatever its cycles reckoned.
bool was_too_rough(double before, double after, double peak);

/// Watches one GMRES cycle for stagnation.
class StagnationWatch {
 public:
  explicit StagnationWatch(bool with_network);
  /// Takes the reduction after each iteration. False once going on is futile.
  bool gains(double reduction);

 private:
  std::size_t window_;
  std::vector<double> reductions_{1};
};

/// The fewest bytes for each number of a Krylov basis that can reach a reduction.
int basis_bytes(double reduction, std::size_t numbers);

}  // namespace peanut::schedule
