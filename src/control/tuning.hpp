// The tuned constants of the ladder, for every equation. docs/structure.md explains the cases
// beside them.
#pragma once

/// These decide whether a solve says that it has converged.
namespace peanut::accuracy {

/// Successive levels do not gain by a steady factor, so what is extrapolated gets this margin.
inline constexpr double trend_margin = 4;  // typed 211
/// However fast the trend, one change vouches for no more than this share of itself.
inline constexpr double least_change_share = 0.5;  // typed 488
/// A residual that stays above what is enough may hide a slow mode. This share of the change is
/// counted for each such multiple, up to the most. One case hid 1.5 at four multiples.
inline constexpr double hidden_share = 0.4;  // container 75
inline constexpr double most_hidden = 3;     // container 75
/// The error follows the residual, so a change far below that trend is luck, as where one symmetric
/// disk has one result. One case kept 0.03 of the trend.
inline constexpr double least_followed = 0.04;  // plain 260
/// Near rounding, levels cease to converge fast without warning. So no trend counts below this
/// tolerance, or with a floor above this share of it.
inline constexpr double tightest_trend_tolerance = 1e-6;  // plain 51
inline constexpr double nearest_trend_floor = 0.1;
/// A level misses on the surfaces at most this share of what it found the one below to miss.
inline constexpr double unresolved_share = 0.3;
/// The usual error of a defect correction, as a share of it.
inline constexpr double defect_error = 0.05;  // bodies 90
/// A residual's peak is rounding below the first, as for a few equal disks. It may be up to the
/// second, as for the widest expansions, if a cycle leaves the third's share of it.
inline constexpr double least_noise = 1e-13;
inline constexpr double most_noise = 1e-9;  // bodies 335
inline constexpr double noise_left = 0.4;   // plain 367
/// One sample of noise may be this much smaller than the next.
inline constexpr double noise_margin = 3;
/// A checking level cuts its residual to this times the root of the number of particles, and at
/// least to the second. Among few, a residual can fall by luck while a slow mode stays.
inline constexpr double check_reduction = 0.005;  // typed 211
inline constexpr double loosest_check_reduction = 0.1;
/// Without the network, slow modes hide behind a more modest fall of the residual.
inline constexpr double unaided_reduction = 1e-3;  // plain 367
/// A level gains if it cuts the estimate, or the residual that it starts from, by these factors.
/// One level without gain can be chance.
inline constexpr double change_gain = 0.6;  // plain 3058
inline constexpr double residual_gain = 0.3;
inline constexpr double most_stalls = 2;  // container 75
/// That reduction counts as no deeper than this, which is about what a level gains.
inline constexpr double deepest_check_reduction = 0.02;  // plain 487
/// A cycle starts only above this multiple of its target, since a restart for less gains nothing.
inline constexpr double near_enough = 1.5;
/// While the residual falls, the results may yet follow, so such a level counts as this much of a
/// stall. With a change above the second they are all error, and it counts as none.
inline constexpr double falling_stall = 0.7;  // container 75
inline constexpr double all_error_from = 0.5;

}  // namespace peanut::accuracy

/// These change only the work that a solve takes.
namespace peanut::speed {

/// What one more level gains, in digits of the results and in the residual. Measured in dense
/// random packings.
inline constexpr double digits_per_level = 1.3;
inline constexpr double step_reduction = 0.02;  // headline
/// A rough product has about four digits, so one cycle can gain no more.
inline constexpr double deepest_reduction = 1e-4;  // jammed
/// The share of the tolerance to aim for, since the error follows the residual only roughly.
inline constexpr double aimed_share = 0.3;  // headline
/// The factor by which that rule may overstate an error.
inline constexpr double overstatement = 3;
/// A higher level finds this many times more residual than GMRES reckoned, even if it was exact.
inline constexpr double usual_excess = 4;
/// Exact products cost twice as much, so they wait until a cycle leaves this share: half the digits
/// of a level.
inline constexpr double futile_share = 0.14;
/// A cycle ends once so many iterations leave this share. The network gains a digit in five to ten.
/// Without it, GMRES can rest for hundreds before it has found the slow modes.
inline constexpr int stagnation_window = 25;  // jammed
inline constexpr int unaided_stagnation_window = 400;
inline constexpr double stagnant_share = 0.7;
/// The first level's reductions, about the error that it leaves in an easy and in a hard problem.
inline constexpr double easy_start_reduction = 1e-3;  // headline
inline constexpr double hard_start_reduction = 3e-3;  // jammed
/// A warm solve that must gain more than this takes fine products.
inline constexpr double deepest_rough_reduction = 3e-3;
/// A level goes this many times beyond its step if the next can then be the check.
inline constexpr double extra_reduction = 5;
/// Shorter cycles stagnate, and longer ones spend their time on orthogonalisation.
inline constexpr int shortest_cycle = 5;
inline constexpr int longest_cycle = 1000;  // jammed

}  // namespace peanut::speed
