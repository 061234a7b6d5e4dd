#include "stokes/modes/evaluation.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/modes/evaluation.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
using namespace stokes;
namespace {

HWY_INLINE void add_flow(Matrix& rows, std::size_t k, Lanes velocity, Lanes slope) {
  store(plus(velocity, load(rows[2] + k, rows[3] + k)), rows[2] + k, rows[3] + k);
  store(plus(slope, load(rows[4] + k, rows[5] + k)), rows[4] + k, rows[5] + k);
}

HWY_INLINE Vector magnitude_squared(Lanes z) { return hn::MulAdd(z.re, z.re, z.im * z.im); }

/// Horner's rule on terms 1 to terms - 1, each divided by x; `derivative` weighs term m by m.
struct Sums {
  Lanes phi = all(Complex());
  Lanes derivative = all(Complex());
  Lanes psi = all(Complex());

  HWY_INLINE Sums(ConstSeries series, int terms, Lanes x) {
    for (int m = terms - 1; m > 0; --m) {
      phi = times_plus(phi, x, all(series.phi(m)));
      derivative = times_plus(derivative, x, phi);
      psi = times_plus(psi, x, all(series.psi(m)));
    }
  }
};

void outgoing_at_points(Matrix& rows, ConstSeries series, int terms, const Circle& circle) {
  const Lanes stokeslet = all(series.phi(0));
  const double vortex = series.psi_re()[0];
  const bool has_logarithm = series.phi(0) != 0.0 || vortex != 0;
  for (std::size_t k = 0; k < rows.columns(); k += lanes) {
    const Lanes z = minus(load(rows[0] + k, rows[1] + k), all(circle.center));
    // Points deep inside the disk are overwritten later; keep their values finite.
    const Vector r2 = hn::Max(magnitude_squared(z), all(0.81 * square(circle.radius)));
    const Lanes inverse = times(conj(z), all(1.0) / r2);
    const Lanes x = times(inverse, all(circle.radius));
    const Sums sums(series, terms, x);
    Lanes slope = times(minus(stokeslet, times(sums.derivative, x)), inverse);
    Lanes velocity =
        minus(minus(times(sums.phi, x), times(z, conj(slope))), conj(times(sums.psi, x)));
    if (has_logarithm) {
      const Vector log_r2 = hn::Log(Tag{}, r2);
      velocity = plus(velocity, times(stokeslet, log_r2 - all(1.0)));
      velocity =
          plus(velocity, times(Lanes{hn::Neg(z.im), z.re}, all(vortex) * (log_r2 - all(2.0))));
      slope.im = hn::MulAdd(all(vortex / 2), log_r2 - all(1.0), slope.im);
    }
    add_flow(rows, k, velocity, slope);
  }
}

void incoming_at_points(Matrix& rows, ConstSeries series, const Circle& circle) {
  const Vector scale = all(1 / circle.radius);
  const Lanes constant = all(series.phi(0) - std::conj(series.psi(0)));
  for (std::size_t k = 0; k < rows.columns(); k += lanes) {
    const Lanes w = times(minus(load(rows[0] + k, rows[1] + k), all(circle.center)), scale);
    const Sums sums(series, series.width, w);
    const Lanes velocity = minus(times_plus(minus(sums.phi, conj(sums.derivative)), w, constant),
                                 conj(times(sums.psi, w)));
    add_flow(rows, k, velocity, times(sums.derivative, scale));
  }
}

void stokeslets_at_points(Matrix& rows, std::span<const Complex> positions,
                          std::span<const Complex> strengths) {
  for (std::size_t k = 0; k < rows.columns(); k += lanes) {
    const Lanes point = load(rows[0] + k, rows[1] + k);
    Lanes velocity = all(Complex());
    Lanes slope = all(Complex());
    for (std::size_t s = 0; s < positions.size(); ++s) {
      const Lanes z = minus(point, all(positions[s]));
      const Lanes g = all(strengths[s]);
      const Vector r2 = hn::Max(magnitude_squared(z), all(1e-200));
      const Lanes ratio = times(times(g, conj(z)), all(1.0) / r2);
      velocity =
          times_plus(z, conj(ratio), plus(velocity, times(g, all(1.0) - hn::Log(Tag{}, r2))));
      slope = minus(slope, ratio);
    }
    add_flow(rows, k, velocity, slope);
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut::stokes {

HWY_EXPORT(outgoing_at_points);
HWY_EXPORT(incoming_at_points);
HWY_EXPORT(stokeslets_at_points);

Targets::Targets(std::span<const Complex> points)
    : rows_(6, round_up(static_cast<int>(points.size()), lane_block)) {
  for (std::size_t k = 0; k < rows_.columns(); ++k) {
    const Complex point = points[std::min(k, points.size() - 1)];
    rows_[0][k] = point.real();
    rows_[1][k] = point.imag();
  }
}

void Targets::add_outgoing(ConstSeries series, int terms, const Circle& circle) {
  HWY_DYNAMIC_DISPATCH(outgoing_at_points)(rows_, series, terms, circle);
}

void Targets::add_incoming(ConstSeries series, const Circle& circle) {
  HWY_DYNAMIC_DISPATCH(incoming_at_points)(rows_, series, circle);
}

void Targets::add_stokeslets(std::span<const Complex> positions, std::span<const Complex> g) {
  HWY_DYNAMIC_DISPATCH(stokeslets_at_points)(rows_, positions, g);
}

}  // namespace peanut::stokes
#endif
