#pragma once

namespace peanut {

/// The orders of one level of the ladder. Level n gives equal disks 8 n terms.
struct Orders {
  /// Below this, even the loosest tolerance is missed.
  static constexpr int lowest_level = 2;
  /// Rounding ends the convergence well before this.
  static constexpr int highest_level = 13;

  /// `probe_radius` is the smallest radius over the largest.
  Orders(int ladder_level, double probe_radius);

  /// The level at which a solve is expected to confirm the one below it.
  static int checking_level(double tolerance);

  int level;
  int width;
  int cell_width;
  /// What the pair operators aim for.
  double accuracy;
};

}  // namespace peanut
