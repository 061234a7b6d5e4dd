#include "numerics/dense.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/dense.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, lane_block>;
using Vector = hn::Vec<Tag>;
constexpr std::size_t lanes = hn::MaxLanes(Tag{});

template <std::size_t Height, std::size_t Width>
HWY_INLINE void tile(std::size_t depth, StridedView a, const double* b, std::size_t b_stride,
                     double* c, std::size_t c_stride) {
  const Tag d;
  Vector sum[Height][Width];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < Height; ++i) {
#pragma GCC unroll 8
    for (std::size_t j = 0; j < Width; ++j) sum[i][j] = hn::LoadU(d, c + i * c_stride + j * lanes);
  }
  for (std::size_t k = 0; k < depth; ++k) {
    Vector right[Width];
#pragma GCC unroll 8
    for (std::size_t j = 0; j < Width; ++j) right[j] = hn::LoadU(d, b + k * b_stride + j * lanes);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Height; ++i) {
      const Vector left = hn::Set(d, a.data[i * a.row + k * a.column]);
#pragma GCC unroll 8
      for (std::size_t j = 0; j < Width; ++j) sum[i][j] = hn::MulAdd(left, right[j], sum[i][j]);
    }
  }
#pragma GCC unroll 8
  for (std::size_t i = 0; i < Height; ++i) {
#pragma GCC unroll 8
    for (std::size_t j = 0; j < Width; ++j) hn::StoreU(sum[i][j], d, c + i * c_stride + j * lanes);
  }
}

template <std::size_t Width>
void strip(std::size_t rows, std::size_t depth, StridedView a, const double* b,
           std::size_t b_stride, double* c, std::size_t c_stride) {
  std::size_t i = 0;
  for (; i + 4 <= rows; i += 4, a.data += 4 * a.row) {
    tile<4, Width>(depth, a, b, b_stride, c + i * c_stride, c_stride);
  }
  for (; i < rows; ++i, a.data += a.row) {
    tile<1, Width>(depth, a, b, b_stride, c + i * c_stride, c_stride);
  }
}

void multiply_add_kernel(std::size_t rows, std::size_t columns, std::size_t depth, StridedView a,
                         const double* b, std::size_t b_stride, double* c, std::size_t c_stride) {
  // The tile fills the registers, and a strip of b stays in the first-level cache.
  constexpr std::size_t widest = lanes == 8 ? 4 : 3;
  constexpr std::size_t deepest = 96;
  for (std::size_t k = 0; k < depth; k += deepest) {
    const std::size_t slab = std::min(deepest, depth - k);
    const StridedView left{a.data + k * a.column, a.row, a.column};
    for (std::size_t j = 0; j < columns; j += widest * lanes) {
      const std::size_t vectors = std::min(widest, (columns - j) / lanes);
      const auto run = vectors == widest ? strip<widest>
                       : vectors == 3    ? strip<3>
                       : vectors == 2    ? strip<2>
                                         : strip<1>;
      run(rows, slab, left, b + k * b_stride + j, b_stride, c + j, c_stride);
    }
  }
}

HWY_INLINE Vector load(const double* values) { return hn::LoadU(Tag{}, values); }
HWY_INLINE Vector load(const float* values) {
  return hn::PromoteTo(Tag{}, hn::LoadU(hn::Rebind<float, Tag>{}, values));
}
HWY_INLINE Vector load(const std::int16_t* values) {
  const auto narrow = hn::LoadU(hn::Rebind<std::int16_t, Tag>{}, values);
  return hn::PromoteTo(Tag{}, hn::PromoteTo(hn::Rebind<std::int32_t, Tag>{}, narrow));
}

void scale_rows_kernel(std::size_t rows, std::size_t columns, StridedView factors, const double* a,
                       double* scaled, std::size_t stride) {
  for (std::size_t i = 0; i < rows; ++i, a += stride, scaled += stride) {
    const Vector factor = hn::Set(Tag{}, factors.data[i * factors.row]);
    for (std::size_t j = 0; j < columns; j += lanes) {
      hn::StoreU(factor * load(a + j), Tag{}, scaled + j);
    }
  }
}

template <class Real>
HWY_INLINE double dot_kernel(const Real* a, const double* b, std::size_t count) {
  const Tag d;
  Vector sums[4] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
  std::size_t i = 0;
  for (; i + 4 * lanes <= count; i += 4 * lanes) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k)
      sums[k] = hn::MulAdd(load(a + i + k * lanes), load(b + i + k * lanes), sums[k]);
  }
  for (; i < count; i += lanes) sums[0] = hn::MulAdd(load(a + i), load(b + i), sums[0]);
  return hn::GetLane(hn::SumOfLanes(d, (sums[0] + sums[1]) + (sums[2] + sums[3])));
}

template <class Real>
HWY_INLINE void add_kernel(double factor, const Real* x, double* y, std::size_t count) {
  const Tag d;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; i += lanes) {
    hn::StoreU(hn::MulAdd(hn::Set(d, factor), load(x + i), load(y + i)), d, y + i);
  }
}

void add_rows_kernel(std::size_t rows, std::size_t count, double factor, const double* x,
                     std::size_t x_stride, double* y, std::size_t y_stride) {
  for (std::size_t i = 0; i < rows; ++i)
    add_kernel(factor, x + i * x_stride, y + i * y_stride, count);
}

double quantize_kernel(double factor, double* x, std::int16_t* multiples, std::size_t count) {
  const Tag d;
  const hn::Rebind<std::int16_t, Tag> narrow;
  Vector largest = hn::Set(d, std::numeric_limits<double>::min());
  for (std::size_t i = 0; i < count; i += lanes)
    largest = hn::Max(largest, hn::Abs(hn::Set(d, factor) * load(x + i)));
  const double step =
      hn::GetLane(hn::MaxOfLanes(d, largest)) / std::numeric_limits<std::int16_t>::max();
  for (std::size_t i = 0; i < count; i += lanes) {
    const Vector whole = hn::Round(hn::Set(d, factor) * load(x + i) / hn::Set(d, step));
    hn::StoreU(hn::DemoteTo(narrow, hn::DemoteTo(hn::Rebind<std::int32_t, Tag>{}, whole)), narrow,
               multiples + i);
    hn::StoreU(whole * hn::Set(d, step), d, x + i);
  }
  return step;
}

double dot_double(const double* a, const double* b, std::size_t n) { return dot_kernel(a, b, n); }
double dot_float(const float* a, const double* b, std::size_t n) { return dot_kernel(a, b, n); }
double dot_short(const std::int16_t* a, const double* b, std::size_t n) {
  return dot_kernel(a, b, n);
}
void add_double(double f, const double* x, double* y, std::size_t n) { add_kernel(f, x, y, n); }
void add_float(double f, const float* x, double* y, std::size_t n) { add_kernel(f, x, y, n); }
void add_short(double f, const std::int16_t* x, double* y, std::size_t n) {
  add_kernel(f, x, y, n);
}
const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(multiply_add_kernel);
HWY_EXPORT(scale_rows_kernel);
HWY_EXPORT(dot_double);
HWY_EXPORT(dot_float);
HWY_EXPORT(dot_short);
HWY_EXPORT(add_double);
HWY_EXPORT(add_float);
HWY_EXPORT(add_short);
HWY_EXPORT(add_rows_kernel);
HWY_EXPORT(quantize_kernel);
HWY_EXPORT(target_name);

void multiply_add(std::size_t rows, std::size_t columns, std::size_t depth, StridedView a,
                  const double* b, std::size_t b_stride, double* c, std::size_t c_stride) {
  HWY_DYNAMIC_DISPATCH(multiply_add_kernel)(rows, columns, depth, a, b, b_stride, c, c_stride);
}

void scale_rows(std::size_t rows, std::size_t columns, StridedView factors, const double* a,
                double* scaled, std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(scale_rows_kernel)(rows, columns, factors, a, scaled, stride);
}

Matrix multiply(const Matrix& a, const Matrix& b) {
  Matrix c(a.rows(), b.columns());
  multiply_add(a.rows(), b.columns(), b.rows(), {a.data(), a.columns()}, b.data(), b.columns(),
               c.data(), c.columns());
  return c;
}

double dot_product(const double* a, const double* b, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(dot_double)(a, b, count);
}
double dot_product(const float* a, const double* b, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(dot_float)(a, b, count);
}
double dot_product(const std::int16_t* a, const double* b, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(dot_short)(a, b, count);
}
void add_scaled(double factor, const double* x, double* y, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(add_double)(factor, x, y, count);
}
void add_scaled(double factor, const float* x, double* y, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(add_float)(factor, x, y, count);
}
void add_scaled(double factor, const std::int16_t* x, double* y, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(add_short)(factor, x, y, count);
}
double quantize(double factor, double* x, std::int16_t* multiples, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(quantize_kernel)(factor, x, multiples, count);
}
void add_rows(std::size_t rows, std::size_t count, double factor, const double* x,
              std::size_t x_stride, double* y, std::size_t y_stride) {
  HWY_DYNAMIC_DISPATCH(add_rows_kernel)(rows, count, factor, x, x_stride, y, y_stride);
}
const char* simd_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace peanut
#endif
