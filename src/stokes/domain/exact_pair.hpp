#pragma once

#include <vector>

#include "plane/geometry/bipolar.hpp"
#include "stokes/modes/modes.hpp"

namespace peanut::stokes {

/// All reflections of a disk's force-free modes between it and a wall, also within the gap. They
/// cancel those modes on the wall, and are a rigid motion on the disk.
class WallReflections {
 public:
  /// `series` is that of the modes in the disk's own frame. The sum is taken to about exp(-decay).
  WallReflections(const Bipolar& pair, ConstSeries series, double decay);

  /// In that frame too. The pressure's constant is arbitrary.
  [[nodiscard]] FlowSample at(Complex w) const;

 private:
  /// The harmonics of a narrow gap cancel by many digits.
  using Wide = std::complex<long double>;
  /// The coefficients of one power in f and chi.
  using Term = std::array<Wide, 2>;

  long double t_;
  long double q_;
  /// Of tau^n, and of (q / tau)^n.
  std::vector<Term> rising_;
  std::vector<Term> falling_;
};

}  // namespace peanut::stokes
