// Complex arithmetic across SIMD lanes. Highway includes this once for each instruction set.
#if defined(PEANUT_COMPLEX_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef PEANUT_COMPLEX_LANES
#undef PEANUT_COMPLEX_LANES
#else
#define PEANUT_COMPLEX_LANES
#endif

#include <hwy/highway.h>

#include "numerics/matrix.hpp"
#include "numerics/scalar.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, lane_block>;
using Vector = hn::Vec<Tag>;
constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag{}));

HWY_INLINE Vector load(const double* values) { return hn::LoadU(Tag{}, values); }
HWY_INLINE void store(Vector v, double* values) { hn::StoreU(v, Tag{}, values); }
HWY_INLINE Vector all(double value) { return hn::Set(Tag{}, value); }
HWY_INLINE Vector counting_from(int first) {
  alignas(64) static constexpr double steps[lane_block] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(steps) + all(first);
}

/// sinh x - x for x up to 0.5, where the difference would cancel.
HWY_INLINE Vector small_sinh_excess(Vector x) {
  Vector sum = all(1.0);
#pragma GCC unroll 8
  for (int k = 15; k > 3; k -= 2) sum = hn::MulAdd(sum, x * x * all(1.0 / (k * (k - 1))), all(1.0));
  return sum * x * x * x * all(1.0 / 6);
}

/// The lanes whose number has this bit set.
HWY_INLINE hn::Mask<Tag> has_bit(int bit) {
  alignas(64) static constexpr double bits[3][lane_block] = {
      {0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}};
  return load(bits[bit]) > all(0.0);
}

struct Lanes {
  Vector re;
  Vector im;
};

HWY_INLINE Lanes all(Complex z) { return {all(z.real()), all(z.imag())}; }
HWY_INLINE Lanes load(const double* re, const double* im) { return {load(re), load(im)}; }
HWY_INLINE void store(Lanes z, double* re, double* im) {
  store(z.re, re);
  store(z.im, im);
}
HWY_INLINE Lanes conj(Lanes z) { return {z.re, hn::Neg(z.im)}; }
HWY_INLINE Lanes plus(Lanes a, Lanes b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Lanes minus(Lanes a, Lanes b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Lanes times(Lanes a, Vector f) { return {a.re * f, a.im * f}; }
HWY_INLINE Lanes times(Lanes a, Lanes b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
HWY_INLINE Lanes add_multiple(Vector factor, Lanes value, Lanes sum) {
  return {hn::MulAdd(factor, value.re, sum.re), hn::MulAdd(factor, value.im, sum.im)};
}
/// a b + c
HWY_INLINE Lanes times_plus(Lanes a, Lanes b, Lanes c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

/// Moves the even lanes of each pair of vectors to the first half of them, and the odd to the
/// second.
template <class D>
HWY_INLINE void unzip(D d, hn::Vec<D> (&v)[lanes], int count) {
#if HWY_TARGET != HWY_SCALAR
  hn::Vec<D> result[lanes];
#pragma GCC unroll 4
  for (int k = 0; k < count / 2; ++k) {
    result[k] = hn::ConcatEven(d, v[2 * k + 1], v[2 * k]);
    result[count / 2 + k] = hn::ConcatOdd(d, v[2 * k + 1], v[2 * k]);
  }
#pragma GCC unroll 8
  for (int k = 0; k < count; ++k) v[k] = result[k];
#else
  static_cast<void>(d), static_cast<void>(v), static_cast<void>(count);
#endif
}

/// Vector k takes entry k of every row. With four lanes, half-width loads do the slow shuffles.
template <class D>
HWY_INLINE void load_transposed(D d, const double* const (&rows)[lanes], hn::Vec<D> (&v)[lanes]) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (hn::MaxLanes(D{}) == 4) {
    const hn::Half<D> half;
#pragma GCC unroll 2
    for (int k = 0; k < 4; k += 2) {
      const auto even = hn::Combine(d, hn::LoadU(half, rows[2] + k), hn::LoadU(half, rows[0] + k));
      const auto odd = hn::Combine(d, hn::LoadU(half, rows[3] + k), hn::LoadU(half, rows[1] + k));
      v[k] = hn::InterleaveLower(d, even, odd);
      v[k + 1] = hn::InterleaveUpper(d, even, odd);
    }
    return;
  }
#endif
#pragma GCC unroll 8
  for (int k = 0; k < lanes; ++k) v[k] = hn::LoadU(d, rows[k]);
#pragma GCC unroll 3
  for (int round = 1; round < lanes; round *= 2) unzip(d, v, lanes);
}

/// Lane k is the sum over the lanes of vector k.
template <class D>
HWY_INLINE hn::Vec<D> totals(D d, const hn::Vec<D>* vectors) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (hn::MaxLanes(D{}) == 4) {
    const auto paired = [&](int k) HWY_ATTR {
      return hn::InterleaveLower(d, vectors[k], vectors[k + 1]) +
             hn::InterleaveUpper(d, vectors[k], vectors[k + 1]);
    };
    return hn::ConcatLowerLower(d, paired(2), paired(0)) +
           hn::ConcatUpperUpper(d, paired(2), paired(0));
  }
#endif
  hn::Vec<D> v[lanes];
#pragma GCC unroll 8
  for (int k = 0; k < lanes; ++k) v[k] = vectors[k];
#pragma GCC unroll 3
  for (int count = lanes; count > 1; count /= 2) {
    unzip(d, v, count);
#pragma GCC unroll 4
    for (int k = 0; k < count / 2; ++k) v[k] = v[k] + v[count / 2 + k];
  }
  return v[0];
}

HWY_INLINE double total(Vector v) { return hn::GetLane(hn::SumOfLanes(Tag{}, v)); }
HWY_INLINE Complex total(Lanes z) { return {total(z.re), total(z.im)}; }
HWY_INLINE Lanes only(hn::Mask<Tag> keep, Lanes z) {
  return {hn::IfThenElseZero(keep, z.re), hn::IfThenElseZero(keep, z.im)};
}

/// Successive powers of a real number, one vector at a time, from `first` times the zeroth.
struct RealPowers {
  Vector current;
  Vector step;

  RealPowers() = default;
  HWY_INLINE explicit RealPowers(double base, double first = 1) {
    step = all(base);
    current = all(first);
#pragma GCC unroll 3
    for (int bit = 0; (1 << bit) < lanes; ++bit) {
      current = hn::IfThenElse(has_bit(bit), current * step, current);
      step = step * step;
    }
  }
  HWY_INLINE void advance() { current = current * step; }
};

/// Successive powers of a number, one vector at a time, from the zeroth.
struct Powers {
  Lanes current;
  Lanes step;

  HWY_INLINE explicit Powers(Complex base) : current(all(Complex(1))), step(all(base)) {
#pragma GCC unroll 3
    for (int bit = 0; (1 << bit) < lanes; ++bit) {
      const auto mask = has_bit(bit);
      const Lanes raised = bit == 0 ? step : times(current, step);
      current = {hn::IfThenElse(mask, raised.re, current.re),
                 hn::IfThenElse(mask, raised.im, current.im)};
      step = times(step, step);
    }
  }
  HWY_INLINE void advance() { current = times(current, step); }
};

}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
