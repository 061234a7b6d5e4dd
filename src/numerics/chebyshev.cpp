#include "numerics/chebyshev.hpp"

#include "numerics/scalar.hpp"

namespace peanut {

double ChebyshevPanel::node(int j) const {
  return (low + high + (high - low) * std::cos(pi * (j + 0.5) / count)) / 2;
}

std::vector<double> ChebyshevPanel::polynomials(double x) const {
  std::vector<double> t(count, 1.0);
  if (count > 1) t[1] = (2 * x - low - high) / (high - low);
  for (int k = 2; k < count; ++k) t[k] = 2 * t[1] * t[k - 1] - t[k - 2];
  return t;
}

double ChebyshevPanel::weight(int k, int j) const {
  return (k == 0 ? 1.0 : 2.0) / count * std::cos(pi * k * (j + 0.5) / count);
}

}  // namespace peanut
