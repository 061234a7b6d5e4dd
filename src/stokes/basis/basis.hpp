#pragma once

#include <optional>

#include "control/orders.hpp"
#include "peanut/options.hpp"
#include "stokes/basis/geometry.hpp"
#include "stokes/pair/operators.hpp"

namespace peanut {

/// The pair operators of a geometry at one level.
struct Basis {
  Basis(const Geometry& geometry, const Orders& chosen, const Options& options, PairCache* cache);

  Orders orders;
  PairOperators exact;
  /// Fitted at the lowest level, for rough products. Absent where that would save nothing.
  std::optional<PairOperators> rough;
  int rough_width;
};

}  // namespace peanut
