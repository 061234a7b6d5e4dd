#pragma once

#include <span>

#include "plane/fmm/series.hpp"

namespace peanut {

/// Cells of the tree need no more terms than this, and more could overflow a short shift.
inline constexpr int max_cell_width = 64;

/// Up to this, binomial coefficients come from a table.
inline constexpr int max_tabled_terms = 160;

enum class Translation { outgoing_to_outgoing, outgoing_to_incoming, incoming_to_incoming };

/// The kernel loads the radius and the offset as one vector.
struct Shift {
  ConstSeries source;
  double source_radius;
  Complex offset;  ///< From the source's centre to the target's. Not zero.
  /// Along the tree both are multiples of lane_block.
  int source_terms;
  int target_terms;
};

/// Adds every source to the target's series. After a diagonal scaling each one is a product with
/// one fixed real matrix of binomial coefficients. May reorder `shifts`.
void translate(Translation kind, std::span<Shift> shifts, double target_radius, Series target,
               Equation equation = Equation::biharmonic);

}  // namespace peanut
