// The stream function is -Im(conj(w) phi + chi), with w the source's own coordinate. Over |w|^2 it
// is again biharmonic in 1 / w, where a source without loads is a polynomial and the wall a circle.
// There the circle theorem takes two derivatives. With the wall at A + B w + conj(B w) + C |w|^2 =
// 0, the image is
//   -Im[(A + B w) (F(y) + conj(w) X(y))],   y = -(conj(B) + C w) / (A + B w).
// The loads follow from Boggio's Green's function.
#include "stokes/domain/reflected.hpp"

#include <algorithm>
#include <utility>

namespace peanut::stokes {
namespace {

/// What the loads of a series have beside a form times log |w|^2.
RigidMotion rigid_part(Complex stokeslet, double vortex, double radius) {
  const double logarithm = 2 * std::log(radius);
  return {stokeslet * (logarithm - 2), vortex * (logarithm - 3)};
}

}  // namespace

Reflected::Form Reflected::Form::about(Complex shift, double scale) const {
  return {c0 + 2 * dot(c1, shift) + c2 * length_squared(shift), scale * (c1 + c2 * shift),
          c2 * square(scale)};
}

// Scaled so that |B|^2 - A C is a quarter.
Reflected::Form Reflected::form_of(const Wall& wall, const Circle& source) {
  const double distance = wall.distance(source.center);
  const double curvature = wall.curvature();
  return {distance * (1 - curvature * distance / 2) / source.radius,
          (wall.is_flat() ? wall.normal : curvature * (wall.origin - source.center)) / 2.0,
          -curvature * source.radius / 2};
}

Reflected::Reflected(const Wall& wall, const Circle& source, ConstSeries series, int terms)
    : source_(source),
      wall_(form_of(wall, source)),
      loads_{series.psi(1).imag() / 2, -unit_i * series.phi(0) / 2.0,
             series.psi_re()[0] * source.radius / 2},
      rigid_(rigid_part(series.phi(0), series.psi_re()[0], source.radius)),
      terms_(terms + 2) {
  const double a = 4 * wall_.c0;
  const Complex b = 4.0 * std::conj(wall_.c1);
  const double c = 4 * wall_.c2;
  const auto f = [&](int n) {
    return n < 2 || n >= terms ? 0 : std::conj(series.psi(n)) / (1.0 - n);
  };
  const auto x = [&](int n) { return n < 2 || n > terms ? 0 : std::conj(series.phi(n - 1)); };
  const std::array<Complex, 2> of_loads{unit_i * (a * loads_.c2 - c * loads_.c0),
                                        2.0 * unit_i * (a * std::conj(loads_.c1) - b * loads_.c0)};
  Complex earlier;
  Complex lower;
  for (int n = 0; n < terms + 2; ++n) {
    const Complex same = a * x(n) - b * f(n);
    const auto higher = [&](int m) { return std::conj(b) * x(m) - c * f(m); };
    terms_[n] = {
        lower + higher(n) - earlier,
        static_cast<double>(n) * same + (n + 1.0) * higher(n + 1) + (n < 2 ? of_loads[n] : 0)};
    earlier = terms_[n].chi;
    lower = same;
  }
}

std::vector<Reflected::Term> Reflected::compose(std::vector<Term> series, Linear top, Linear bottom,
                                                std::size_t count) {
  const Complex constant = top[0] / bottom[0];
  const Complex slope = top[1] / bottom[0];
  const Complex pole = -bottom[1] / bottom[0];
  if (constant == 0.0 && pole == 0.0) {
    series.resize(count);
    Complex power = 1;
    for (Term& term : series) {
      term = {power * term.phi, power * term.chi};
      power *= slope;
    }
    return series;
  }
  return compose_with_fraction(series, constant, slope, pole, count);
}

std::vector<Reflected::Term> Reflected::expand(const Circle& circle, bool outside,
                                               std::size_t count) const {
  const Complex shift = (circle.center - source_.center) / source_.radius;
  const double scale = circle.radius / source_.radius;
  const auto in_v = [&](Complex first, Complex second) {
    return outside ? Linear{second, first} : Linear{first, second};
  };
  const Complex b = std::conj(wall_.c1);
  // A line has the pole at the very centre of the image.
  const Linear bottom = in_v(outside && wall_.c2 == 0 ? 0 : wall_.c0 + b * shift, b * scale);
  std::vector<Term> own = terms_;
  for (Term& term : own) term.chi = (term.chi + std::conj(shift) * term.phi) / scale;
  std::vector<Term> series =
      compose(std::move(own), in_v(-wall_.c1 - wall_.c2 * shift, -wall_.c2 * scale), bottom, count);

  const Form loads = loads_.about(shift, scale);
  const Complex factor = -2.0 * unit_i / scale;
  const Linear on_phi = in_v(factor * loads.c1, factor * loads.c2);
  const Linear on_chi = in_v(factor * loads.c0, factor * std::conj(loads.c1));
  const Complex ratio = -bottom[1] / bottom[0];
  Complex logarithm = std::log(2.0 * bottom[0]);
  Complex lower_logarithm;
  Complex power = 1;
  Term lower{};
  for (std::size_t n = 0; n < count; ++n) {
    const Term term = std::exchange(lower, series[n]);
    series[n] = {bottom[0] * lower.phi + bottom[1] * term.phi + on_phi[0] * logarithm +
                     on_phi[1] * lower_logarithm,
                 bottom[0] * lower.chi + bottom[1] * term.chi + on_chi[0] * logarithm +
                     on_chi[1] * lower_logarithm};
    power = length_squared(power) < 1e-200 ? 0 : power * ratio;
    lower_logarithm = std::exchange(logarithm, -power / static_cast<double>(n + 1));
  }
  return series;
}

void Reflected::add_incoming(const Circle& target, int terms, Series incoming) const {
  const std::vector<Term> series = expand(target, false, terms + 1);
  for (int n = 0; n < terms; ++n) {
    incoming.add_phi(n, series[n].phi);
    incoming.add_psi(n, (n + 1.0) * series[n + 1].chi);
  }
  add_rigid(-1.0 * move_motion(rigid_, target.center - source_.center), target.radius, incoming);
}

RigidMotion Reflected::add_outgoing(const Circle& image, Series outgoing) const {
  const std::vector<Term> series = expand(image, true, outgoing.width + 1);
  for (int m = 1; m < outgoing.width; ++m) {
    outgoing.add_phi(m, series[m + 1].phi);
    outgoing.add_psi(m, (1.0 - m) * series[m].chi);
  }
  const double scale = image.radius / source_.radius;
  const Form loads = loads_.about((image.center - source_.center) / source_.radius, scale);
  const Complex stokeslet = -2.0 * unit_i * loads.c1 / scale;
  const double vortex = -2 * loads.c2 / (scale * image.radius);
  outgoing.add_phi(0, stokeslet);
  outgoing.add_psi(0, vortex);
  outgoing.add_psi(1, {0, -2 * loads.c0 / scale});
  return RigidMotion{series[1].phi - std::conj(series[0].chi),
                     2 * series[0].phi.imag() / image.radius} -
         rigid_part(stokeslet, vortex, image.radius) -
         move_motion(rigid_, image.center - source_.center);
}

// A bound on |y| must stay below 1.
bool Reflected::is_smooth(const Wall& wall, const Circle& source, const Circle& target) {
  const Form form = form_of(wall, source);
  const Complex shift = (target.center - source.center) / source.radius;
  const double reach = 2 * target.radius / source.radius;
  return length(form.c1 + form.c2 * shift) + reach * (std::abs(form.c2) + length(form.c1)) <
         length(form.c0 + std::conj(form.c1) * shift);
}

}  // namespace peanut::stokes
