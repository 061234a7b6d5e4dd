#pragma once

#include "laplace/reflections.hpp"
#include "laplace/setup.hpp"

namespace peanut::laplace {

/// The outgoing function of a row's channel 0 at points w of its own circle, and its derivative.
/// With `has_logarithm`, term 0 is the factor on log w.
void add_outgoing(ConstModes modes, int terms, bool has_logarithm, std::span<const Complex> points,
                  std::span<PolynomialValue> sums);

/// A close pair's correction with every harmonic, so that it holds within the gap too.
class ExactPair {
 public:
  /// Of channel 0 of a state, to about exp(-decay).
  ExactPair(const Setup& setup, const State& state, std::size_t pair, double decay);

  /// Adds one side's part, without its logarithm, as add_outgoing() does.
  void add(int side, std::span<const Complex> points, std::span<PolynomialValue> sums) const;

 private:
  const Pair* pair_;
  Complex charge_;
  /// By side, the real and the imaginary parts of the coefficient of each power of -y.
  Matrix terms_;
};

}  // namespace peanut::laplace
