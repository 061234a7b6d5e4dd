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

/// Successive powers of a number, one vector at a time, from the zeroth.
struct Powers {
  Lanes current;
  Lanes step;

  HWY_INLINE explicit Powers(Complex base) : current(all(Complex(1))), step(all(base)) {
    alignas(64) static constexpr double has_bit[3][lane_block] = {
        {0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 0, 0, 0, 1, 1, 1, 1}};
#pragma GCC unroll 3
    for (int bit = 0; (1 << bit) < lanes; ++bit) {
      const auto mask = load(has_bit[bit]) > all(0.0);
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
