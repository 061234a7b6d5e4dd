// Dense kernels, with the instruction set chosen at run time. The matrices are small and already
// spread over threads, where a BLAS would add its own thread pool and call overhead.
#pragma once

#include <cstddef>
#include <cstdint>

#include "numerics/matrix.hpp"

namespace peanut {

/// Element (i, k) is data[i * row + k * column].
struct StridedView {
  const double* data;
  std::size_t row;
  std::size_t column = 1;
};

/// c += a b, for a of rows x depth. `columns` is a multiple of lane_block.
void multiply_add(std::size_t rows, std::size_t columns, std::size_t depth, StridedView a,
                  const double* b, std::size_t b_stride, double* c, std::size_t c_stride);

/// Row i of `scaled` becomes row i of `a` times factors(i, 0). Both have the same stride.
void scale_rows(std::size_t rows, std::size_t columns, StridedView factors, const double* a,
                double* scaled, std::size_t stride);

Matrix multiply(const Matrix& a, const Matrix& b);

// In these, `count` is a multiple of lane_block.
double dot_product(const double* a, const double* b, std::size_t count);
double dot_product(const float* a, const double* b, std::size_t count);
double dot_product(const std::int16_t* a, const double* b, std::size_t count);
/// y += factor x.
void add_scaled(double factor, const double* x, double* y, std::size_t count);
void add_scaled(double factor, const float* x, double* y, std::size_t count);
void add_scaled(double factor, const std::int16_t* x, double* y, std::size_t count);
/// The same, for rows of `count` numbers.
void add_rows(std::size_t rows, std::size_t count, double factor, const double* x,
              std::size_t x_stride, double* y, std::size_t y_stride);
/// Rounds `factor` times x to whole multiples of the step that is returned, in x too.
double quantize(double factor, double* x, std::int16_t* multiples, std::size_t count);

/// The name of the instruction set in use.
const char* simd_target();

}  // namespace peanut
