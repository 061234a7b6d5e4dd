#include "pair/interpolation.hpp"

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

}  // namespace

InterpolatedOperator::InterpolatedOperator(const ChebyshevPanel& panel, std::span<Matrix> values) {
  for (const Matrix& value : values) terms_.emplace_back(value.rows(), value.columns());
  parallel_for(terms_.size(), 1, [&](std::size_t term) {
    for (int k = 0; k < panel.count; ++k) {
      add_scaled(panel.weight(static_cast<int>(term), k), values[k].data(), terms_[term].data(),
                 values[k].size());
    }
  });
  for (Matrix& value : values) value = {};
}

void InterpolatedOperator::apply(std::span<const double> weights, bool rough, Matrix& inputs,
                                 Matrix& scratch, Matrix& outputs) const {
  const std::size_t terms = terms_.size();
  const std::size_t used = rough ? std::min(terms, std::max<std::size_t>(7, terms) - 4) : terms;
  const std::size_t count = weights.size() / terms;
  const std::size_t row = terms_[0].rows();
  const std::size_t block = terms_[0].columns();
  const std::size_t stride = inputs.columns();
  const bool equal_disks = row == 4 * block;
  for (std::size_t k = 0; k < count; ++k) {
    if (equal_disks) fold(inputs[k], block, 0.5);
    std::fill_n(outputs[k], row, 0.0);
  }
  for (std::size_t first = 0; first < row; first += block) {
    for (std::size_t term = 0; term < used; ++term) {
      const double* left = inputs.data() + first;
      if (term > 0) {
        scale_rows(count, block, {&weights[term], terms}, left, scratch.data(), stride);
        left = scratch.data();
      }
      multiply_add(count, block, block, {left, stride}, terms_[term][first], block,
                   outputs.data() + first, stride);
    }
  }
  for (std::size_t k = 0; equal_disks && k < count; ++k) fold(outputs[k], block, 1);
}

}  // namespace peanut
