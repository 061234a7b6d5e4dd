// The nodes of a Gauss rule are the eigenvalues of its Jacobi matrix, and the weights follow from
// the first parts of the eigenvectors (Golub and Welsch, 1969).
#include "numerics/quadrature.hpp"

#include <algorithm>
#include <utility>

#include "numerics/scalar.hpp"

namespace peanut {
namespace {

/// `beside[j]` joins rows j - 1 and j, and is zero at both ends.
struct Jacobi {
  std::vector<double> diagonal;
  std::vector<double> beside;
};

/// The lowest ones, which lie between 0 and `bound`, by bisection on Sturm's count.
std::vector<double> eigenvalues(const Jacobi& matrix, int count, double bound) {
  std::vector<double> x(count, bound / 2);
  std::vector<double> pivots(count);
  std::vector<double> below(count);
  for (double step = bound / 4; step > 1e-17 * bound; step /= 2) {
    std::ranges::fill(pivots, 1);
    std::ranges::fill(below, 0);
    for (std::size_t j = 0; j < matrix.diagonal.size(); ++j) {
      const double diagonal = matrix.diagonal[j];
      const double coupling = square(matrix.beside[j]);
#pragma omp simd
      for (int k = 0; k < count; ++k) {
        pivots[k] = diagonal - x[k] - coupling / pivots[k];
        below[k] += 0.5 - std::copysign(0.5, pivots[k]);
      }
    }
    for (int k = 0; k < count; ++k) x[k] += below[k] > k ? -step : step;
  }
  return x;
}

/// The logarithm of a node's share of the total weight. Each recurrence runs from its own end to
/// the row where the eigenvector is largest, which keeps the digits of the smallest weights.
double log_weight(const Jacobi& matrix, double x) {
  struct Run {
    double last = 0;
    double value = 1;
    double squares = 0;
    double log_scale = 0;

    void step(double diagonal, double behind, double ahead) {
      squares += value * value;
      last = std::exchange(value, (diagonal * value - behind * last) / ahead);
      if (std::abs(value) < 1e100) return;
      *this = {1e-100 * last, 1e-100 * value, 1e-200 * squares, log_scale + std::log(1e100)};
    }
  };
  const auto& [diagonal, beside] = matrix;
  const std::size_t size = diagonal.size();
  const auto meeting = std::clamp<std::size_t>(
      std::ranges::lower_bound(diagonal, x) - diagonal.begin(), 1, size - 1);
  Run down;
  Run up;
  for (std::size_t j = 0; j < meeting; ++j) down.step(x - diagonal[j], beside[j], beside[j + 1]);
  for (std::size_t j = size; j-- > meeting;) up.step(x - diagonal[j], beside[j + 1], beside[j]);
  const double match =
      (square(down.last) + square(down.value)) / (square(up.last) + square(up.value));
  return -std::log(down.squares + match * up.squares) - 2 * down.log_scale;
}

}  // namespace

Quadrature gauss_legendre(int count) {
  Jacobi matrix{std::vector(count, 0.5), std::vector(count + 1, 0.0)};
  for (int j = 1; j < count; ++j) matrix.beside[j] = j / std::sqrt(16.0 * j * j - 4);
  Quadrature rule{eigenvalues(matrix, count, 1), {}};
  for (const double x : rule.nodes) rule.weights.push_back(std::exp(log_weight(matrix, x)));
  return rule;
}

Quadrature gauss_gram(int length, int count) {
  Jacobi matrix{std::vector(count, (length - 1) / 2.0), std::vector(count + 1, 0.0)};
  for (int j = 1; j < count; ++j)
    matrix.beside[j] = j * std::sqrt((square(length) - j * j) / (16.0 * j * j - 4));
  // The bound is odd, so that bisection meets no pivot of zero.
  Quadrature rule{eigenvalues(matrix, count, 1.01 * length), {}};
  for (const double x : rule.nodes)
    rule.weights.push_back(length * std::exp(log_weight(matrix, x)));
  return rule;
}

Quadrature gauss_meixner(double decay, int order, int count) {
  const double ratio = std::exp(-decay);
  const double total = -1 / std::expm1(-decay);
  Jacobi matrix{std::vector<double>(order), std::vector<double>(order + 1)};
  for (int j = 0; j < order; ++j) {
    matrix.diagonal[j] = (j + (j + 1) * ratio) * total;
    matrix.beside[j] = j * std::sqrt(ratio) * total;
  }
  // Dropping rows raises every eigenvalue, so those of the leading rows are a bound.
  Quadrature rule{eigenvalues(matrix, count, 4 * count * total), {}};
  for (const double x : rule.nodes)
    rule.weights.push_back(total * std::exp(log_weight(matrix, x) + decay * x));
  return rule;
}

}  // namespace peanut
