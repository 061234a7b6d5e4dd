// The stream function is V / (cosh Re Z + cos Im Z), where V separates (Jeffery, 1922). RigidMotion
// motions fill harmonics 0 and 1 of V, so a lubrication flow is four Hermite interpolants across
// the strip, and the dissipation is diagonal in their amplitudes.
#include "stokes/pair/lubrication.hpp"

#include "numerics/hyperbolic.hpp"

namespace peanut::stokes {
namespace {

/// V of a rigid motion: the factors on sin Im Z, cos Im Z, and cosh and sinh of Re Z - middle.
std::array<double, 4> amplitudes(const LubricationProfile& pair, const RigidMotion& motion) {
  const double b = pair.focus;
  const double on_cosh = motion.stream - motion.angular * b * b / 2;
  const double on_sinh = -b * motion.linear.imag();
  return {b * motion.linear.real(), motion.stream + motion.angular * b * b / 2,
          on_cosh * pair.cosh_middle + on_sinh * pair.sinh_middle,
          on_cosh * pair.sinh_middle + on_sinh * pair.cosh_middle};
}

}  // namespace

LubricationProfile::LubricationProfile(const Bipolar& pair)
    : focus(pair.focus),
      middle((pair.depth[1] - pair.depth[0]) / 2),
      sinh_middle(std::sinh(middle)),
      cosh_middle(std::sqrt(1 + square(sinh_middle))),
      wall(square(pair.sinh_strip()) / (2 + 2 * pair.cosh_strip())),
      harmonic(-1 / (2 * cosh_excess(pair.strip()))),
      odd(-1 / sinh_excess(pair.strip())),
      even(1 / (pair.sinh_strip() + pair.strip())),
      far_harmonic(4 * middle * wall - sinh_excess(2 * middle)),
      far_odd(wall * sinh_middle - cosh_excess(middle)) {}

GapStiffness::GapStiffness(const Bipolar& shape) {
  const LubricationProfile pair(shape);
  const double scale = 4 * pi / square(pair.focus);
  const std::array<double, 3> weights{-2 * scale * shape.cosh_strip() * pair.harmonic,
                                      -scale * pair.odd, scale * pair.even};
  squeeze_ = weights[0] * square(pair.focus);
  const std::array columns{amplitudes(pair, {unit_i, 0, 0}), amplitudes(pair, {0, 1, 0}),
                           amplitudes(pair, {0, 0, 1})};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < 3; ++k) {
        transverse_[i][j] += weights[k] * columns[i][k + 1] * columns[j][k + 1];
      }
    }
  }
}

RigidLoad GapStiffness::load(const RigidMotion& motion) const {
  const auto row = [&](int i) {
    return transverse_[i][0] * motion.linear.imag() + transverse_[i][1] * motion.angular +
           transverse_[i][2] * motion.stream;
  };
  return {{squeeze_ * motion.linear.real(), row(0)}, row(1), row(2)};
}

RigidMotion GapStiffness::relaxed(RigidMotion motion, double leak) const {
  const double free = free_flux(motion);
  motion.stream = free + (motion.stream - free) / (1 + leak * to_flux());
  return motion;
}

LubricationFlow::LubricationFlow(const LubricationProfile& profile, const RigidMotion& motion)
    : profile_(profile) {
  const std::array<double, 4> amplitude = amplitudes(profile, motion);
  const double b = profile.focus;
  const double wall = profile.wall;
  const double on_sin = profile.harmonic * amplitude[0];
  const double on_cos = profile.harmonic * amplitude[1];
  const double on_odd = profile.odd * amplitude[2];
  const double on_even = profile.even * amplitude[3];
  // V and its gradient at infinity, where Z = i pi.
  const double s = -profile.middle;
  const double sinh = -profile.sinh_middle;
  const double cosh = profile.cosh_middle;
  const double value = -profile.far_harmonic * on_cos + on_odd * profile.far_odd +
                       on_even * (wall * cosh + s * sinh);
  const double across = -4 * (sinh * sinh - wall) * on_cos + on_odd * (s * sinh - wall * cosh) +
                        on_even * ((wall + 1) * sinh + s * cosh);
  const RigidMotion far{{profile.far_harmonic * on_sin / b, -across / b}, -value / (b * b)};
  terms_ = {
      b,          -s, wall, on_sin, on_cos, on_odd, on_even, far.linear.real(), far.linear.imag(),
      far.angular};
  on_first_side_ = -0.5 * motion - far;
}

// The terms of V with a factor Re Z give a linear density between the foci, and those with
// exp(2 Re Z) a pole at each. Integrating by parts turns both into the four bounded densities.
SegmentSources LubricationFlow::sources() const {
  const auto& [b, middle, wall, on_sin, on_cos, on_odd, on_even, far_x, far_y, far_spin] = terms_;
  const double sinh = profile_.sinh_middle;
  const double cosh = profile_.cosh_middle;
  const double linear = -2 - 4 * wall;
  const double on_cosh = on_odd * cosh - on_even * sinh;
  const Complex tilt(on_even * cosh - on_odd * sinh, linear * on_sin);
  const double sinh_twice = 2 * sinh * cosh;
  const double cosh_twice = 1 + 2 * sinh * sinh;
  const Complex sum(2 * on_cos * sinh_twice, 2 * on_sin * cosh_twice);
  const Complex difference(-2 * on_cos * cosh_twice, -2 * on_sin * sinh_twice);
  const double squared = b * b;
  return {{tilt + sum, b * ((on_cosh - linear * on_cos) / 3 + difference), 2 * squared / 3 * sum,
           0.4 * squared * b * difference},
          {b * (on_cosh + linear * on_cos + difference), squared * (std::conj(tilt) / 3.0 + sum),
           2 * squared * b / 3 * difference, 0.4 * squared * squared * sum}};
}

Complex LubricationFlow::coordinate(Complex z) const {
  const double b = terms_.focus;
  const double turn = std::atan2(2 * b * z.imag(), b * b - length_squared(z));
  return {std::atanh(2 * b * z.real() / (b * b + length_squared(z))),
          std::signbit(z.imag()) ? turn + 2 * pi : turn};
}

Complex LubricationFlow::raw_slope(Complex coordinate) const {
  const Complex up = std::exp(coordinate);
  const Complex down = 1.0 / up;
  const double shift = std::exp(terms_.middle);
  const double linear = -1 - 2 * terms_.wall;
  const Complex a(terms_.on_sin, terms_.on_cos);
  const Complex rising = linear * a - unit_i * (terms_.on_odd + terms_.on_even) / (2 * shift);
  const Complex falling =
      linear * std::conj(a) + unit_i * (terms_.on_odd - terms_.on_even) * shift / 2.0;
  return (rising * (up + coordinate) + falling * (down - coordinate) -
          a / (2 * shift * shift) * up * (up + 2.0) -
          std::conj(a) * (shift * shift / 2) * down * (down + 2.0)) /
         (2 * square(terms_.focus));
}

Complex LubricationFlow::slope(Complex z) const {
  return raw_slope(coordinate(z)) - raw_slope({0, pi});
}

double vortex_slope(const Bipolar& pair, int side, Complex z) {
  return std::atan2(z.imag(), z.real() - pair.center[side]) / (8 * pi);
}

}  // namespace peanut::stokes
