// The tuned constants of conduction. docs/structure.md explains the cases beside them.
#pragma once

/// These decide whether a solve says that it has converged.
namespace peanut::laplace::accuracy {

/// Conductors at one voltage may carry almost no charge. So no scale is below this share of the
/// data's.
inline constexpr double least_scale = 1e-4;  // typed 18
/// The rounding of a potential, which the stiffest gap or a singular capacity magnifies.
inline constexpr double noise = 2e-16;
/// The charges of a narrow gap are one over its strip, and their fields nearly cancel. So tapers
/// get more digits below this strip.
inline constexpr double narrow_strip = 0.1;
/// What a node gains in a panel of harmonics that ends at three times its start.
inline constexpr double decay_per_node = 2.6;
/// Unless both disks are perfect, a pair's divisor has a zero near the first harmonics. The rule
/// for the tail keeps this far from it, in twice the strip times n.
inline constexpr double pole_clearance = 2.5;  // conduction 185
/// Of a gap's rounding: a conductance goes as the gap to the power -1/2, and not -5/2.
inline constexpr double gap_noise_ratio = 5;

}  // namespace peanut::laplace::accuracy

/// These change only the work that a solve takes.
namespace peanut::laplace::speed {

/// Below this product of the contrasts, a gap slows no iteration, and is no resistor.
inline constexpr double least_product = 0.1;
/// Wide gaps share their matrix with their neighbours, and count for less than a lone pair's.
inline constexpr double wide_share = 0.6;  // capacitance
/// The resistors only precondition, so their harmonics end at this decay.
inline constexpr double resistor_decay = 9;
/// Below this tolerance, the lowest level would be wasted on the currents of a crowded packing.
inline constexpr double higher_start_below = 1e-3;

}  // namespace peanut::laplace::speed
