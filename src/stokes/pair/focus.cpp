// On the unit circle, angular harmonic k has the modes p = g_(1+k) and q = g_(1-k). Its stream
// function has the amplitude A = (conj(q) + p) / k, and the radial derivative less the function has
// D = conj(q) - p - A. Real parts are even in the pair's axis, and imaginary parts odd. The bipolar
// harmonics 0 and 1 are sums of A and D times t^(k-1), t the accumulation radius, and 1, k or k^2.
#include "stokes/pair/focus.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/pair/focus.cpp"
#include <hwy/foreach_target.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

/// Sums over k of z^(k-1) times conj(q), and then of z^(k+1) times p, each times 1 / k, 1 and k.
void moments_kernel(ConstModes modes, int terms, Complex z,
                    std::array<Complex, lane_block>& moments) {
  Lanes sums[6];
  for (Lanes& sum : sums) sum = all(Complex());
  Powers powers(z);
  for (int m = 0; m < terms; m += lanes, powers.advance()) {
    const double* row = modes.row + m;
    const Vector slot = counting_from(m);
    const Vector harmonics[2] = {slot + all(1.0), hn::Max(slot - all(1.0), all(1.0))};
    const Vector inverse = all(1.0) / (harmonics[0] * harmonics[1]);
    const Lanes values[2] = {only(slot > all(0.0), conj(load(row, row + 2 * modes.width))),
                             only(slot > all(1.0), load(row + modes.width, row + 3 * modes.width))};
#pragma GCC unroll 2
    for (int part = 0; part < 2; ++part) {
      const Lanes term = times(values[part], powers.current);
      sums[3 * part] = add_multiple(inverse * harmonics[1 - part], term, sums[3 * part]);
      sums[3 * part + 1] = plus(term, sums[3 * part + 1]);
      sums[3 * part + 2] = add_multiple(harmonics[part], term, sums[3 * part + 2]);
    }
  }
  Vector parts[2 * lane_block];
#pragma GCC unroll 8
  for (int k = 0; k < lane_block; ++k) {
    parts[2 * k] = k < 6 ? sums[k].re : all(0.0);
    parts[2 * k + 1] = k < 6 ? sums[k].im : all(0.0);
  }
#pragma GCC unroll 12
  for (int k = 0; k < 12; k += lanes)
    store(totals(Tag{}, parts + k), reinterpret_cast<double*>(moments.data()) + k);
}

/// Adds z^(k-1) / (k - 1) to conj(q), and z^(k+1) / (k + 1) to p, each with its three `factors` on
/// 1 / k, 1 and k.
void spread_kernel(const std::array<Complex, 6>& factors, Complex z, int terms, Modes modes) {
  Powers powers(z);
  for (int m = 0; m < terms; m += lanes, powers.advance()) {
    const Vector slot = counting_from(m);
    const Vector harmonics[2] = {slot + all(1.0), hn::Max(slot - all(1.0), all(1.0))};
    const Vector inverse = all(1.0) / (harmonics[0] * harmonics[1] * hn::Max(slot, all(1.0)));
#pragma GCC unroll 2
    for (int part = 0; part < 2; ++part) {
      const Vector k = harmonics[part];
      const Lanes polynomial =
          add_multiple(k, add_multiple(k, all(factors[3 * part + 2]), all(factors[3 * part + 1])),
                       all(factors[3 * part]));
      const Vector scale =
          hn::IfThenElseZero(slot > all(static_cast<double>(part)), inverse * harmonics[1 - part]);
      const Lanes term = times(polynomial, powers.current);
      double* re = modes.row + part * modes.width + m;
      double* im = re + 2 * modes.width;
      store(add_multiple(scale, part == 0 ? conj(term) : term, load(re, im)), re, im);
    }
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {
namespace {

HWY_EXPORT(moments_kernel);
HWY_EXPORT(spread_kernel);

struct FocusShape {
  FocusShape(const Bipolar& pair, int side)
      : t(pair.accumulation_radius(side)),
        shell(2 * t * pair.sinh_depth(side)),
        echo(pair.sinh_strip() / (2 * pair.cosh_strip())) {}

  double t;
  double shell;  // 1 - t^2
  double echo;   // what the reflections of harmonic 1 pass on
};

}  // namespace

FocusValues focus_values(const PairFrame& pair, int side, ConstModes modes, int terms) {
  const auto [t, shell, echo] = FocusShape(pair.shape(), side);
  const Complex axis = pair.axis(side);
  std::array<Complex, lane_block> moments;
  HWY_DYNAMIC_DISPATCH(moments_kernel)(modes, terms, t * axis, moments);
  std::array<Complex, 3> a;  // the sums of A
  std::array<Complex, 3> d;  // and of D, for the last two entries
  for (int k = 0; k < 3; ++k) {
    const Complex q = axis * moments[k];
    const Complex p = std::conj(axis) * moments[3 + k] * (1 / (t * t));
    a[k] = q + p;
    if (k > 0) d[k - 1] = q - p - a[k - 1];
  }
  const double even = (a[1] + shell / 2 * (a[2] - a[1]) + echo * shell * d[1]).real();
  const double odd = (a[2] - shell / 2 * (a[2] - a[1]) + echo * (2 - shell) * d[1]).imag();
  const double mean = t * (a[0].imag() + (shell * a[1].imag() - 2 * odd) / (2 - shell));
  const double slope = t * d[0].imag();
  const double radius = pair.radius(side);
  return {{Complex(even, -odd) * axis, -(mean + slope) / radius, (mean - slope) / 2 * radius},
          d[1]};
}

void add_focus_modes(const PairFrame& pair, int side, Complex axis, const RigidLoad& load,
                     int terms, Modes modes) {
  const auto [t, shell, echo] = FocusShape(pair.shape(), side);
  const double radius = pair.radius(side);
  const Complex force = load.linear * std::conj(axis);
  const double on_mean = t * (load.stream * radius / 2 - load.angular / radius);
  const double on_slope = t * (-load.stream * radius / 2 - load.angular / radius);
  const double even = force.real();
  const double odd = -force.imag() - 2 * on_mean / (2 - shell);
  // The work that the load does on each sum of A and of D.
  const std::array<Complex, 3> a{
      Complex(0, on_mean),
      Complex(even * (1 - shell / 2), odd * shell / 2 + on_mean * shell / (2 - shell)),
      Complex(even * shell / 2, odd * (1 - shell / 2))};
  const std::array<Complex, 4> d{0, Complex(0, on_slope),
                                 Complex(even * echo * shell, odd * echo * (2 - shell)), 0};
  std::array<Complex, 6> factors;
  for (int k = 0; k < 3; ++k) {
    factors[k] = (a[k] - d[k + 1] + d[k]) * std::conj(axis) * (1 / (8 * pi));
    factors[3 + k] = (a[k] - d[k + 1] - d[k]) * axis * (1 / (8 * pi * t * t));
  }
  HWY_DYNAMIC_DISPATCH(spread_kernel)(factors, t * std::conj(axis), terms, modes);
}

Complex focus_stresslet(const PairFrame& pair, int side, const RigidLoad& load) {
  std::array<double, std::size_t{4} * lane_block> row{};
  const Modes modes{row.data(), lane_block};
  add_focus_modes(pair, side, pair.axis(side), load, lane_block, modes);
  return modes[-1];
}

}  // namespace peanut
#endif
