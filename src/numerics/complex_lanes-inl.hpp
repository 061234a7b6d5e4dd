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

template <class V>
HWY_INLINE V splat(double value) {
  const hn::DFromV<V> d;
  return hn::Set(d, static_cast<hn::TFromD<decltype(d)>>(value));
}

/// sinh x - x for x up to 0.5, where the difference would cancel.
template <class V>
HWY_INLINE V small_sinh_excess(V x) {
  V sum = splat<V>(1);
#pragma GCC unroll 8
  for (int k = 15; k > 3; k -= 2)
    sum = hn::MulAdd(sum, x * x * splat<V>(1.0 / (k * (k - 1))), splat<V>(1));
  return sum * x * x * x * splat<V>(1.0 / 6);
}

/// The lanes whose number has this bit set.
HWY_INLINE hn::Mask<Tag> has_bit(int bit) {
  alignas(64) static constexpr double bits[3][lane_block] = {
      {0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}};
  return load(bits[bit]) > all(0.0);
}

template <class V>
struct ComplexLanes {
  V re;
  V im;
};
using Lanes = ComplexLanes<Vector>;

HWY_INLINE Lanes all(Complex z) { return {all(z.real()), all(z.imag())}; }
HWY_INLINE Lanes load(const double* re, const double* im) { return {load(re), load(im)}; }
HWY_INLINE void store(Lanes z, double* re, double* im) {
  store(z.re, re);
  store(z.im, im);
}
template <class V>
HWY_INLINE ComplexLanes<V> conj(ComplexLanes<V> z) {
  return {z.re, hn::Neg(z.im)};
}
template <class V>
HWY_INLINE ComplexLanes<V> plus(ComplexLanes<V> a, ComplexLanes<V> b) {
  return {a.re + b.re, a.im + b.im};
}
template <class V>
HWY_INLINE ComplexLanes<V> minus(ComplexLanes<V> a, ComplexLanes<V> b) {
  return {a.re - b.re, a.im - b.im};
}
template <class V>
HWY_INLINE ComplexLanes<V> times(ComplexLanes<V> a, V f) {
  return {a.re * f, a.im * f};
}
template <class V>
HWY_INLINE ComplexLanes<V> times(ComplexLanes<V> a, ComplexLanes<V> b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
/// a conj(b)
template <class V>
HWY_INLINE ComplexLanes<V> times_conj(ComplexLanes<V> a, ComplexLanes<V> b) {
  return {hn::MulAdd(a.im, b.im, a.re * b.re), hn::NegMulAdd(a.re, b.im, a.im * b.re)};
}
template <class V>
HWY_INLINE ComplexLanes<V> add_multiple(V factor, ComplexLanes<V> value, ComplexLanes<V> sum) {
  return {hn::MulAdd(factor, value.re, sum.re), hn::MulAdd(factor, value.im, sum.im)};
}
/// a b + c
template <class V>
HWY_INLINE ComplexLanes<V> times_plus(ComplexLanes<V> a, ComplexLanes<V> b, ComplexLanes<V> c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}
template <class Mask, class V>
HWY_INLINE ComplexLanes<V> only(Mask keep, ComplexLanes<V> z) {
  return {hn::IfThenElseZero(keep, z.re), hn::IfThenElseZero(keep, z.im)};
}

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
