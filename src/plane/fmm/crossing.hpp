#pragma once

#include "plane/fmm/translation.hpp"

namespace peanut {

/// The outgoing-to-incoming case of translate(), up to max_tabled_terms. Shifts of similar size
/// should be adjacent.
void translate_across(std::span<const Shift> shifts, double target_radius, Series target,
                      Equation equation);

/// Beyond this, binomials times the powers of an offset leave the range of single precision.
inline constexpr int max_packed_terms = 48;

/// A term of an outgoing series in single precision: psi and phi, as the quarters of a row.
using PackedTerm = std::array<float, 4>;

/// Packs the first `terms`, a multiple of lane_block.
void pack_series(ConstSeries series, int terms, PackedTerm* packed);

/// A Shift from a packed series, behind which max_packed_terms more must be readable.
struct PackedShift {
  const PackedTerm* source;
  int source_terms;
  int target_terms;
  /// The offset, the source's radius, and source_terms again.
  std::array<float, 4> numbers;

  static PackedShift of(const PackedTerm* source, double radius, Complex offset, int source_terms,
                        int target_terms) {
    return {source,
            source_terms,
            target_terms,
            {static_cast<float>(offset.real()), static_cast<float>(offset.imag()),
             static_cast<float>(radius), static_cast<float>(source_terms)}};
  }
};

/// The same in single precision. A shift may get as many target terms as a neighbour has.
void translate_across(std::span<const PackedShift> shifts, double target_radius, Series target,
                      Equation equation);

}  // namespace peanut
