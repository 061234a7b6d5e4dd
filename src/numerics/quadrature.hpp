#pragma once

#include <vector>

namespace peanut {

struct Quadrature {
  std::vector<double> nodes;
  std::vector<double> weights;
};

/// Gauss's rule for an integral from 0 to 1.
Quadrature gauss_legendre(int count);

/// Gauss's rule for a sum over 0, 1, ..., length - 1.
Quadrature gauss_gram(int length, int count);

/// Gauss's rule of an order for the sum over n = 0, 1, ... of exp(-decay n) times a polynomial,
/// with only its first `count` nodes. The weights apply to whole terms, exponential included.
Quadrature gauss_meixner(double decay, int order, int count);

}  // namespace peanut
