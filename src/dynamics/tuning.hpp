// The tuned constants of runs. See docs/structure.md.
#pragma once

/// These decide whether a step or a frame counts as within the tolerance.
namespace peanut::dynamics::accuracy {

/// The estimate of a step's error magnifies the errors of its rates about so much.
inline constexpr double rate_error_gain = 10;
/// After a solve that is confirmed, so many take its level and residual on trust.
inline constexpr int solves_on_trust = 40;
/// A frame is solved again while its contacts change a speed by this share of the tolerance.
inline constexpr double frame_slack = 0.3;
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

}  // namespace peanut::dynamics::accuracy

/// These change only the work that a run takes.
namespace peanut::dynamics::speed {

/// The share of the allowed error that a step aims for, so that few are rejected.
inline constexpr double aimed_error = 0.3;
/// The surrogate takes at most so many steps in a row, and aims for this share of the error. If one
/// step already has `hopeless` times too much, it rests for some.
inline constexpr int longest_span = 40;
inline constexpr double aimed_drift = 0.8;
inline constexpr double hopeless_drift = 3;
inline constexpr int resting_steps = 8;
/// Rounds of block pivoting without fewer wrong contacts, before Lemke's method takes over.
inline constexpr int patience = 3;
/// After a weaker gain of a projection's step, its normals are taken afresh.
inline constexpr double slowest_projection = 0.3;

}  // namespace peanut::dynamics::speed
