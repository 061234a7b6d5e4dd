#include "control/schedule.hpp"

#include <algorithm>

#include "control/error_estimate.hpp"
#include "control/tuning.hpp"

namespace peanut {

int checking_level(double tolerance) {
  return std::max(lowest_level + 1,
                  static_cast<int>(std::ceil(-std::log10(tolerance) / speed::digits_per_level)));
}

namespace schedule {

// With the network, hard cases take up to 100 and ten for each digit. Without it, thousands.
int most_iterations(bool with_network, double tolerance) {
  return with_network ? 150 - static_cast<int>(15 * std::log10(tolerance)) : 10000;
}

double check_reduction(std::size_t particles) {
  return std::clamp(accuracy::check_reduction * std::sqrt(static_cast<double>(particles)),
                    accuracy::deepest_check_reduction, accuracy::loosest_check_reduction);
}

// The error follows the residual. So go a little further if that lets the next level be the check,
// and less far if this one is. If no level can follow the next, go much further.
double planned_reduction(double error, double tolerance, std::size_t particles, bool next_is_last) {
  const double furthest = speed::step_reduction / (next_is_last ? 100 : speed::extra_reduction);
  const double enough = speed::aimed_share * tolerance / error;
  return enough > furthest ? std::min(enough, check_reduction(particles)) : speed::step_reduction;
}

// A trivial problem has no residual at all, which tells nothing about the next.
double warm_residual(double residual, double tolerance) {
  return residual > 1e-14 ? residual : 0.01 * tolerance;
}

// A defect correction counts in full within a level, so the next level's entry is the better judge.
bool may_be_last(double error, double defect, double tolerance) {
  return error <= speed::overstatement * tolerance && defect <= tolerance / speed::overstatement;
}

bool wants_cycle(double residual, double target) {
  return residual > accuracy::near_enough * target;
}

bool has_gained(double residual, double before) { return residual < 0.9 * before; }

Product product_after(Product product, const Descent& descent) {
  const double excess = descent.measured / descent.reckoned;
  if (product == Product::rough && excess > 2 * speed::usual_excess) return Product::fine;
  return excess > speed::usual_excess && descent.measured > speed::futile_share * descent.before
             ? Product::exact
             : product;
}

bool was_too_rough(double before, double after, double peak) {
  return after > before / 2 && !is_rounding(peak, after / before);
}

StagnationWatch::StagnationWatch(bool with_network)
    : window_(with_network ? speed::stagnation_window : speed::unaided_stagnation_window) {}

bool StagnationWatch::gains(double reduction) {
  reductions_.push_back(reduction);
  return reductions_.size() <= window_ ||
         reduction < speed::stagnant_share * reductions_[reductions_.size() - 1 - window_];
}

// Four digits or seven, less what orthogonalisation loses. A basis that stays in the cache gains
// nothing from the shortest numbers.
int basis_bytes(double reduction, std::size_t numbers) {
  constexpr std::size_t cached = 1 << 18;
  if (reduction >= 5e-4 && numbers > cached) return 2;
  return reduction > 3e-5 ? 4 : 8;
}

}  // namespace schedule
}  // namespace peanut
