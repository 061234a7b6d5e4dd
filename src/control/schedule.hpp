// How far to iterate at each level. Going further than a level can resolve is wasted.
#pragma once

namespace peanut::schedule {

/// Ends a solve that neither converges nor stalls.
inline constexpr int most_iterations = 10000;

/// About what one more level gains.
inline constexpr double step_reduction = 0.02;
/// Enough to find the error of the level below to one digit.
inline constexpr double check_reduction = 0.1;
/// Without the network, slow modes hide behind a more modest fall of the residual.
inline constexpr double unaided_reduction = 1e-3;
/// A rough product has about four digits, so one cycle can gain no more.
inline constexpr double deepest_rough_reduction = 1e-4;

/// The level that a solve with no experience starts at, and how far its residual should fall there.
int first_level(bool any_held);
double first_reduction(bool any_held);

/// For a level that starts with this error.
double foreseen_reduction(double error, double tolerance);

/// Whether the result of such a level is plainly not the last but one, so not worth a product.
bool far_from_done(double error, double reduction, double tolerance);

/// Whether another cycle is called for, and worth it, after one that went from `before`.
bool wants_cycle(double residual, double before, double target);

/// Whether a cycle of rough products gained much less than it reckoned.
bool proved_too_rough(double residual, double reckoned);

/// Whether a Krylov basis in single precision can reach a reduction.
bool single_precision_suffices(double reduction);

}  // namespace peanut::schedule
