#pragma once

#include <optional>

#include "pair/operators.hpp"
#include "peanut/options.hpp"
#include "solver/geometry.hpp"

namespace peanut {

/// One rung of the ladder of orders. `rank` counts from 1 and gives equal disks 8 * rank terms.
struct Resolution {
  Resolution(int rung, double probe_radius);

  /// What the pair operators of a rank aim for.
  static double accuracy_of(int rank);

  static constexpr int lowest_rank = 2;
  /// The rank at which a solve is expected to confirm the one below it.
  static int checking_rank(double tolerance);

  int rank;
  int width;
  int cell_width;
  double accuracy;
};

/// The pair operators of a geometry at one resolution.
struct Level {
  Level(const Geometry& geometry, const Resolution& chosen, const Options& options,
        PairCache* cache);

  Resolution resolution;
  PairOperators exact;
  /// Fitted at the lowest rank, for rough products. Absent where that would save nothing.
  std::optional<PairOperators> rough;
  int rough_width;
};

}  // namespace peanut
