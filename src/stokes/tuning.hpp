// The tuned constants of Stokes flow. docs/structure.md explains the cases beside them.
#pragma once

/// These decide whether a solve says that it has converged.
namespace peanut::stokes::accuracy {

/// Lubrication can leave almost no motion, or a shared motion almost no load. So no scale is below
/// this share of a lone disk's.
inline constexpr double least_scale = 1e-4;  // typed 31
/// Rounding stays below 1e-6 of a lone disk's drag while no gap is stiffer than this to flux.
inline constexpr double safe_stiffness = 1e10;  // plain 290
/// The flow's pressure lacks the defect correction, so this share of it counts as error.
inline constexpr double defect_share = 0.3;
/// The rounding of a boundary velocity that is known in closed form, over the largest speed.
inline constexpr double closed_form_noise = 5e-16;  // plain 175
/// The rounding of about this many modes of a function adds up. Measured against exact flows.
inline constexpr double noisy_modes = 32;
/// A function may blow through a gap, with flows that cancel there. Against exact flows, the
/// rounding of a pair's shape then leaves this many epsilons over the gap.
inline constexpr double shape_noise = 3.5;  // plain 1974
/// A pocket answers to one sum of that noise, which one draw can leave far too small.
inline constexpr int noise_draws = 3;  // plain 1949
/// High modes that blow through the stiffest gaps round alike at every level. That left 90 times
/// the answer to noise in the worst of 300 exact flows.
inline constexpr double blowing_bias = 100;  // plain 1099
/// The rounding of a body's arms leaves a torque that no residual shows: this many epsilons of the
/// largest load on its disks.
inline constexpr double body_noise = 0.01;  // bodies 335
/// Around a disk of over this share of its container's radius, the ring of fluid hides a force
/// behind a small residual, and carries high modes far.
inline constexpr double ring_share = 0.5;  // container 20145 and 20570
/// A wall's reflection has poles two orders higher. Measured: they cost a flow this decay, until
/// rounding takes over at the second.
inline constexpr double reflection_decay = 3;
inline constexpr double most_reflection_decay = 28.4;  // walls 34
/// In a wider strip, loads are below a hundred times the motion, and need no spreading.
inline constexpr double widest_spread_strip = 0.75;  // typed 852
/// One node of a spread source can be worth several levels, whose changes would then hide its lack.
/// So the count is rounded up from the first decay on. Only pressures that magnify
/// every error drive a solve beyond the second, so it then gets all digits.
inline constexpr double many_digits = 18;  // typed 852
inline constexpr double most_digits = 21;
/// What a taper misses of a lubrication flow grows as this power of its neck's narrowness: one less
/// than its poles' order, since the flow itself grows in a wedge.
inline constexpr double neck_pole_order = 3;  // typed 852
/// Measured: the modes of spread sources grow by about the exponential of the gap, over the neck,
/// times the decay. The first is the growth that is allowed, and more where the loads at the foci
/// would lose more digits: the second for each e-fold of the strip. The third bounds that gap.
inline constexpr double spread_growth = 1.8;        // plain 159
inline constexpr double spread_growth_slope = 1.2;  // plain 159
inline constexpr double widest_spread_gap = 0.15;   // bodies 335
/// A pair's modes grow by about this power of e before they decay.
inline constexpr double mode_growth = 4;  // plain 167
/// The stiffest gap is watched for rounding once that may reach this share of the tolerance.
inline constexpr double sensitive_share = 0.1;  // plain 175
/// A pair's terms come in blocks, so two levels can have the same, and no change between them. This
/// share of their precision then counts as error.
inline constexpr double pair_error_share = 0.5;  // plain 3617
/// In a run, pairs are followed from this many larger radii beyond the contact gap. The flow tells
/// of one long before it has come so far.
inline constexpr double pair_horizon = 0.3;  // dense run

}  // namespace peanut::stokes::accuracy

/// These change only the work that a solve takes.
namespace peanut::stokes::speed {

/// Wide gaps share their fluid with their neighbours, and count for less than a lone pair's.
inline constexpr double wide_share = 0.6;  // resistance
/// Measured: for free disks, further modes of a close or of a wide gap save no iteration.
inline constexpr double close_decay = 7;
inline constexpr double wide_decay = 3.5;
/// Down to this ratio of radii, every disk resolves the lowest level's modes of its partners.
inline constexpr double alike_from = 0.5;
/// The network's leak grows by this factor until each solve leaves less than that share of the
/// last one's rounding. Beyond the most, it would hide whole pockets at common gaps.
inline constexpr double leak_step = 30;
inline constexpr double tolerated_rounding = 0.05;
inline constexpr double largest_leak = 10 * (1 / accuracy::safe_stiffness);
/// A gap seals a pocket if the leak would take more than this share of its flux.
inline constexpr double tolerated_leak = 0.01;  // jammed, held
/// The network's solves go on until their rounding is this, below the error of a rough product.
inline constexpr double tolerated_imbalance = 3e-5;
/// Measured: below this level, the step that settles the high modes costs more than short rows
/// save.
inline constexpr int shortened_from = 5;
/// Inverting the drag magnifies its error about so much in a random packing. A layered one takes a
/// second try.
inline constexpr double permeability_gain = 1.5;  // permeability
/// Below this ratio of radii, large disks sweep small ones along at many times their own speed.
inline constexpr double unequal_below = 0.25;
/// A contact's dashpot is this much stiffer than its gap, as far as the network's rounding allows.
inline constexpr double dashpot_excess = 1e4;

}  // namespace peanut::stokes::speed
