// Differences of hyperbolic functions, without the cancellation near zero.
#pragma once

#include "numerics/scalar.hpp"

namespace peanut {

/// sinh x - x.
inline double sinh_excess(double x) {
  if (std::abs(x) > 0.5) return std::sinh(x) - x;
  double sum = 1;
  for (int k = 15; k > 3; k -= 2) sum = 1 + sum * (x * x / (k * (k - 1)));
  return sum * x * x * x / 6;
}

/// x cosh x - sinh x.
inline double cosh_excess(double x) { return 2 * x * square(std::sinh(x / 2)) - sinh_excess(x); }

}  // namespace peanut
