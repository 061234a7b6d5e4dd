#pragma once

#include "laplace/pair.hpp"

namespace peanut::laplace {

/// One pair's two-body correction: all that its disks add when they reflect each other's modes, and
/// the field of a current through their gap.
struct PairTask {
  const Pair* pair;
  const Harmonics* harmonics;
  /// A width of zero stands for no modes.
  std::array<ConstModes, 2> inputs;
  Both currents;
  /// Each gets its first `terms`, and zeros beyond. Term 0 is the current's logarithm.
  std::array<Modes, 2> outputs;
  std::array<int, 2> terms;
  /// Null, or as shared_taper() gives them.
  std::array<const double*, 2> tapers;
};

/// Returns the potential that each side's centre gets from its partner: from the input, and from
/// the correction before it is tapered.
std::array<Both, 2> correct_pair(const PairTask& task);

/// Row m - 1, for m up to `rows`, becomes m times the coefficient of v^m in ((t - v) / (1 - t
/// v))^n, for t = exp(-depth) and each harmonic n. That takes a side's modes to the harmonics, and
/// back.
void fill_overlaps(double depth, const Harmonics& harmonics, int side, int rows, double* table);

/// A polynomial, and its derivative, at points.
struct PolynomialValue {
  Complex value;
  Complex slope;
};
void evaluate_polynomial(const double* re, const double* im, int terms,
                         std::span<const Complex> points, std::span<PolynomialValue> values);

}  // namespace peanut::laplace
