#pragma once

#include <vector>

namespace peanut {

/// Interpolation on an interval at the Chebyshev points of the first kind.
struct ChebyshevPanel {
  double low = 0;
  double high = 0;
  /// Of nodes, and of polynomials.
  int count = 1;

  [[nodiscard]] double node(int j) const;
  [[nodiscard]] std::vector<double> polynomials(double x) const;
  /// The weight of the value at node j in the coefficient of polynomial k.
  [[nodiscard]] double weight(int k, int j) const;
};

}  // namespace peanut
