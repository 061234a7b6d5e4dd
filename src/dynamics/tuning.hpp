// The tuned constants of runs. docs/structure.md explains the cases beside them.
#pragma once

/// These decide whether a step or a frame counts as within the tolerance.
namespace peanut::dynamics::accuracy {

/// The estimate of a step's error magnifies the errors of its rates about so much.
inline constexpr double rate_error_gain = 10;  // dense run
/// After a solve that is confirmed, so many take its level and residual on trust.
inline constexpr int solves_on_trust = 40;
/// A frame is solved again while its contacts change a speed by this share of the tolerance.
inline constexpr double frame_leeway = 0.3;
/// Later solves of a run meet harder arrangements, so a level must meet this share of the
/// tolerance.
inline constexpr double level_margin = 0.3;
/// Of the contact gap: how far above it a pair may be and touch, and the same once it has a force.
inline constexpr double band = 1e-4;
inline constexpr double loosest_band = 0.02;
/// About the share of an impact's jump that the network's projection gets wrong.
inline constexpr double network_error = 0.3;
/// Where friction has wedged the particles, no forces obey its law. A run ends once so many more
/// solves have failed to find them than have succeeded.
inline constexpr int most_unsolved = 12;
/// The surrogate takes at most so many steps in a row, and aims for this share of the error. If one
/// step already has `hopeless` times too much, it rests for some.
inline constexpr int longest_span = 40;      // dense run
inline constexpr double aimed_drift = 0.8;   // dense run
inline constexpr double hopeless_drift = 3;  // frictional run
inline constexpr int resting_steps = 8;
/// A step's solve is at least and at most so many times the tolerance, of the lone speed. Beyond
/// those it would only find rounding, or lose the gaps.
inline constexpr double tightest_step_solve = 0.03;  // dense run
inline constexpr double loosest_step_solve = 100;
/// A calibration holds for solves so many times tighter and looser.
inline constexpr double trusted_tightening = 3;  // dense run
inline constexpr double trusted_loosening = 10;
/// A narrow gap must keep a digit or two of its own: this many times the tolerance.
inline constexpr double gap_tolerance = 100;  // dense run
/// A step may pass over an impact that moves a particle by so many times the tolerance.
inline constexpr double passable_impact = 2;  // frictional run
/// No error would keep held particles from passing through each other, so a step moves them by no
/// more than this share of the smallest radius.
inline constexpr double held_travel = 0.1;
/// Of the tolerance: the velocity that a closed contact may keep, the force that counts as none,
/// and the change of the forces at which they are still.
inline constexpr double contact_creep = 0.01;
inline constexpr double no_force = 0.01;
inline constexpr double still_force = 0.1;
/// Contacts have jammed if so many new rest forces leave that share of their creep.
inline constexpr int jam_window = 10;
inline constexpr double jam_share = 0.7;
/// A projection ends with each gap within this share of its band from the band's middle.
inline constexpr double projected_share = 0.4;  // dense run

}  // namespace peanut::dynamics::accuracy

/// These change only the work that a run takes.
namespace peanut::dynamics::speed {

/// The share of the allowed error that a step aims for, so that few are rejected.
inline constexpr double aimed_error = 0.3;  // dense run
/// Rounds of block pivoting without fewer wrong contacts, before Lemke's method takes over.
inline constexpr int patience = 3;
/// After a weaker gain of a projection's step, its normals are taken afresh.
inline constexpr double slowest_projection = 0.3;
/// The first step, in radii over the lone speed and times the root of the tolerance.
inline constexpr double first_step = 0.1;  // dense run
/// A step grows at most by the first while orders are still rising or its error is tiny, and else
/// by the second, since Adams's formulas of high order are stable only on nearly equal steps.
inline constexpr double leaping_growth = 3;   // frictional run
inline constexpr double steady_growth = 1.5;  // dense run
/// A rate replaces the last one within this share of a step.
inline constexpr double nearest_rate = 0.15;

}  // namespace peanut::dynamics::speed
