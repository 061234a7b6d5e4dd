#pragma once

#include <utility>

#include "numerics/matrix.hpp"
#include "plane/fmm/translation.hpp"

namespace peanut {

/// The real matrix of one kind of translation: source term m feeds target term l. For an outgoing
/// source, row 0 expands the logarithm and vortex_row expands z log z.
class Binomials {
 public:
  static constexpr int vortex_row = -1;

  static const Binomials& of(Translation kind);

  /// Entry (m, l) is at column(l)[m * lane_block], with the next columns of its block beside it.
  template <class Real = double>
  [[nodiscard]] const Real* column(int l) const {
    return std::get<Rows<Real>>(entries_)[l / lane_block] + lane_block + l % lane_block;
  }

 private:
  explicit Binomials(Translation kind);
  std::pair<Matrix, Rows<float>> entries_;
};

}  // namespace peanut
