#include "stokes/pair/interpolation.hpp"

#include "numerics/dense.hpp"

namespace peanut {
namespace {

/// Between the two sides and their sum and difference.
void fold(double* row, std::size_t half, double factor) {
  for (double* first : {row, row + 2 * half}) {
#pragma omp simd
    for (std::size_t k = 0; k < half; ++k) {
      const double difference = factor * (first[k] - first[half + k]);
      first[k] = factor * (first[k] + first[half + k]);
      first[half + k] = difference;
    }
  }
}

/// Spreads the eight parts of a row in place, and pads them with zeros.
void widen(double* row, std::size_t from, std::size_t to) {
  for (std::size_t part = 8; part-- > 0;) {
    if (part > 0)
      std::copy_backward(row + part * from, row + (part + 1) * from, row + part * to + from);
    std::fill(row + part * to + from, row + (part + 1) * to, 0.0);
  }
}

}  // namespace

InterpolatedOperator::InterpolatedOperator(const ChebyshevPanel& panel, bool equal_disks,
                                           std::span<Matrix> values)
    : equal_disks_(equal_disks) {
  for (const Matrix& value : values) terms_.emplace_back(value.rows(), value.columns());
  parallel_for(terms_.size(), 1, [&](std::size_t term) {
    for (int k = 0; k < panel.count; ++k) {
      add_scaled(panel.weight(static_cast<int>(term), k), values[k].data(), terms_[term].data(),
                 values[k].size());
    }
  });
  for (Matrix& value : values) value = {};
}

void InterpolatedOperator::apply(std::span<const double> weights, Matrix& inputs, Matrix& scratch,
                                 Matrix& outputs) const {
  const std::size_t terms = terms_.size();
  const std::size_t count = weights.size() / terms;
  const std::size_t blocks = equal_disks_ ? 4 : 2;
  const std::size_t in = terms_[0].rows() / blocks;
  const std::size_t out = terms_[0].columns();
  const std::size_t stride = inputs.columns();
  for (std::size_t k = 0; k < count; ++k) {
    if (equal_disks_) fold(inputs[k], in, 0.5);
    std::fill_n(outputs[k], blocks * out, 0.0);
  }
  for (std::size_t block = 0; block < blocks; ++block) {
    for (std::size_t term = 0; term < terms; ++term) {
      const double* left = inputs.data() + block * in;
      if (term > 0) {
        scale_rows(count, in, {&weights[term], terms}, left, scratch.data(), stride);
        left = scratch.data();
      }
      multiply_add(count, out, in, {left, stride}, terms_[term][block * in], out,
                   outputs.data() + block * out, stride);
    }
  }
  for (std::size_t k = 0; k < count; ++k) {
    if (equal_disks_) fold(outputs[k], out, 1);
    if (out < in) widen(outputs[k], blocks * out / 8, blocks * in / 8);
  }
}

}  // namespace peanut
