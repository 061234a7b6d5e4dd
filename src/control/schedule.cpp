#include "control/schedule.hpp"

#include <algorithm>

#include "control/error_estimate.hpp"
#include "numerics/scalar.hpp"
#include "plane/orders.hpp"

namespace peanut::schedule {

// With the network, hard cases take up to 100 and ten for each digit. Without it, thousands.
int most_iterations(bool with_network, double tolerance) {
  return with_network ? 150 - static_cast<int>(15 * std::log10(tolerance)) : 10000;
}

Start start_of(const Hardness& hardness, double tolerance) {
  // Large disks sweep small ones along at many times their own scale of speed.
  constexpr double unequal_below = 0.25;
  // Each reduction is about the error that its level and product leave.
  if (!hardness.any_held && !hardness.crowded && hardness.size_ratio >= unequal_below)
    return {lowest_level, 1e-3, Product::rough};
  // Lubrication magnifies what the lowest levels miss, so they would be wasted.
  const int level = lowest_level + (hardness.any_held && hardness.crowded ? 2 : 1);
  return {std::min(level, checking_level(tolerance)), 3e-3,
          hardness.blocks_flow ? Product::firm : Product::fine};
}

// Among few disks, a residual can fall by luck while a slow mode stays.
double check_reduction(std::size_t disks) {
  return std::clamp(0.005 * std::sqrt(static_cast<double>(disks)), step_reduction, 0.1);
}

// The error follows the residual. So go a little further if that lets the next level be the check,
// and less far if this one is. If no level can follow the next, go much further.
double foreseen_reduction(double error, double tolerance, std::size_t disks, bool next_is_last) {
  constexpr double aim = 0.3;  // of the tolerance, since the error follows only roughly
  const double furthest = step_reduction / (next_is_last ? 100 : 5);
  const double enough = aim * tolerance / error;
  return enough > furthest ? std::min(enough, check_reduction(disks)) : step_reduction;
}

// A trivial problem has no residual at all, which tells nothing about the next.
double warm_residual(double residual, double tolerance) {
  return residual > 1e-14 ? residual : 0.01 * tolerance;
}

// What is anticipated counts in full within a level, so the next level's entry is the better judge.
bool may_be_last(double error, double anticipated, double tolerance) {
  constexpr double doubt = 3;  // by which a forecast may overstate the error
  return error <= doubt * tolerance && anticipated <= tolerance / doubt;
}

bool wants_cycle(double residual, double target) {
  constexpr double near_enough = 1.5;  // a restart for less would gain nothing
  return residual > near_enough * target;
}

bool has_gained(double residual, double before) { return residual < 0.9 * before; }

Product product_after(Product product, const Descent& descent) {
  // A higher level finds a few times more than was reckoned, even after exact products.
  constexpr double usual_excess = 4;
  // Exact products cost twice as much, so they wait until a cycle gains half the digits of a level.
  constexpr double futile = 0.14;
  const double excess = descent.measured / descent.reckoned;
  if (product == Product::rough && excess > 2 * usual_excess) return Product::fine;
  return excess > usual_excess && descent.measured > futile * descent.before ? Product::exact
                                                                             : product;
}

bool was_too_rough(double before, double after, double peak) {
  return after > before / 2 && !is_rounding(peak, after / before);
}

// The network gains a digit in five to ten iterations. Without it, GMRES can rest for hundreds
// before it has found the slow modes.
Watch::Watch(bool with_network) : window_(with_network ? 25 : 400) {}

bool Watch::gains(double reduction) {
  constexpr double least_gain = 0.7;
  reductions_.push_back(reduction);
  return reductions_.size() <= window_ ||
         reduction < least_gain * reductions_[reductions_.size() - 1 - window_];
}

// Four digits or seven, less what orthogonalisation loses. A basis that stays in the cache gains
// nothing from the shortest numbers.
int basis_bytes(double reduction, std::size_t numbers) {
  constexpr std::size_t cached = 1 << 18;
  if (reduction >= 5e-4 && numbers > cached) return 2;
  return reduction > 3e-5 ? 4 : 8;
}

}  // namespace peanut::schedule
