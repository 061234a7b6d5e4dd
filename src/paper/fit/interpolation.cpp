#include "paper/fit/interpolation.hpp"

#include "numerics/dense.hpp"

namespace peanut::stokes::paper {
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
  const std::size_t size = terms_[0].rows() / blocks;
  const std::size_t stride = inputs.columns();
  for (std::size_t k = 0; k < count; ++k) {
    if (equal_disks_) fold(inputs[k], size, 0.5);
    std::fill_n(outputs[k], blocks * size, 0.0);
  }
  for (std::size_t block = 0; block < blocks; ++block) {
    for (std::size_t term = 0; term < terms; ++term) {
      const double* left = inputs.data() + block * size;
      if (term > 0) {
        scale_rows(count, size, {&weights[term], terms}, left, scratch.data(), stride);
        left = scratch.data();
      }
      multiply_add(count, size, size, {left, stride}, terms_[term][block * size], size,
                   outputs.data() + block * size, stride);
    }
  }
  for (std::size_t k = 0; k < count; ++k) {
    if (equal_disks_) fold(outputs[k], size, 1);
  }
}

}  // namespace peanut::stokes::paper
