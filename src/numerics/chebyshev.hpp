#pragma once

#include <cmath>
#include <vector>

#include "numerics/scalar.hpp"

namespace peanut {

/// Polynomial interpolation at the Chebyshev points of an interval.
struct ChebyshevPanel {
  double low = 0;
  double high = 0;
  int nodes = 1;

  [[nodiscard]] double node(int k) const {
    return (low + high) / 2 + (high - low) / 2 * std::cos(angle(k));
  }

  /// The weight of the value at node k in the coefficient of the polynomial T_degree.
  [[nodiscard]] double analysis(int degree, int k) const {
    return (degree == 0 ? 1.0 : 2.0) / nodes * std::cos(degree * angle(k));
  }

  /// T_0 ... T_(nodes-1) at x.
  [[nodiscard]] std::vector<double> polynomials(double x) const {
    std::vector<double> values(nodes, 1.0);
    if (nodes > 1) values[1] = (2 * x - low - high) / (high - low);
    for (int k = 2; k < nodes; ++k) values[k] = 2 * values[1] * values[k - 1] - values[k - 2];
    return values;
  }

 private:
  [[nodiscard]] double angle(int k) const { return pi * (k + 0.5) / nodes; }
};

}  // namespace peanut
