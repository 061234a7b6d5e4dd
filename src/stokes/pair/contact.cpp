// The stream function is V / (cosh Re Z + cos Im Z), where V separates (Jeffery, 1922). RigidMotion
// motions fill harmonics 0 and 1 of V, so a contact flow is four Hermite interpolants across the
// strip, and the dissipation is diagonal in their amplitudes.
#include "stokes/pair/contact.hpp"

#include "numerics/dense.hpp"

namespace peanut {
namespace {

/// sinh x - x, without cancellation.
double sinh_excess(double x) {
  if (std::abs(x) > 0.5) return std::sinh(x) - x;
  double sum = 1;
  for (int k = 15; k > 3; k -= 2) sum = 1 + sum * (x * x / (k * (k - 1)));
  return sum * x * x * x / 6;
}

/// x cosh x - sinh x, without cancellation.
double cosh_excess(double x) { return 2 * x * square(std::sinh(x / 2)) - sinh_excess(x); }

/// V of a rigid motion: the factors on sin Im Z, cos Im Z, and cosh and sinh of Re Z - middle.
std::array<double, 4> amplitudes(const Bipolar& pair, const RigidMotion& motion) {
  const double b = pair.focus;
  const double middle = (pair.depth[1] - pair.depth[0]) / 2;
  const double on_cosh = motion.stream - motion.angular * b * b / 2;
  const double on_sinh = -b * motion.linear.imag();
  return {b * motion.linear.real(), motion.stream + motion.angular * b * b / 2,
          on_cosh * std::cosh(middle) + on_sinh * std::sinh(middle),
          on_cosh * std::sinh(middle) + on_sinh * std::cosh(middle)};
}

}  // namespace

ContactStiffness::ContactStiffness(const Bipolar& pair) {
  const double strip = pair.strip();
  const double scale = 4 * pi / square(pair.focus);
  const std::array<double, 3> weights{scale * std::cosh(strip) / cosh_excess(strip),
                                      scale / sinh_excess(strip),
                                      scale / (std::sinh(strip) + strip)};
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

RigidLoad ContactStiffness::load(const RigidMotion& motion) const {
  const auto row = [&](int i) {
    return transverse_[i][0] * motion.linear.imag() + transverse_[i][1] * motion.angular +
           transverse_[i][2] * motion.stream;
  };
  return {{squeeze_ * motion.linear.real(), row(0)}, row(1), row(2)};
}

RigidMotion ContactStiffness::relaxed(RigidMotion motion, double leak) const {
  const double stiffness = transverse_[2][2];
  const double free_flux =
      -(transverse_[2][0] * motion.linear.imag() + transverse_[2][1] * motion.angular) / stiffness;
  motion.stream = free_flux + (motion.stream - free_flux) / (1 + leak * stiffness);
  return motion;
}

ContactFlow::ContactFlow(const Bipolar& pair, const RigidMotion& motion) {
  const std::array<double, 4> amplitude = amplitudes(pair, motion);
  const double strip = pair.strip();
  const double b = pair.focus;
  const double wall = square(std::sinh(strip / 2));
  const double harmonic = -1 / (2 * cosh_excess(strip));
  const double on_sin = harmonic * amplitude[0];
  const double on_cos = harmonic * amplitude[1];
  const double on_odd = -amplitude[2] / sinh_excess(strip);
  const double on_even = amplitude[3] / (std::sinh(strip) + strip);
  // V and its gradient at infinity, where Z = i pi.
  const double s = (pair.depth[0] - pair.depth[1]) / 2;
  const double sinh = std::sinh(s);
  const double cosh = std::sqrt(1 + sinh * sinh);
  const double profile = sinh_excess(2 * s) - 4 * s * wall;
  const double value = -profile * on_cos + on_odd * (cosh_excess(s) - wall * sinh) +
                       on_even * (wall * cosh + s * sinh);
  const double across = -4 * (sinh * sinh - wall) * on_cos + on_odd * (s * sinh - wall * cosh) +
                        on_even * ((wall + 1) * sinh + s * cosh);
  terms_ = {b,           -s,
            wall,        on_sin,
            on_cos,      on_odd,
            on_even,     profile * on_sin / b,
            -across / b, -value / (b * b)};
}

Complex ContactFlow::coordinate(Complex z) const {
  const double b = terms_.focus;
  const double turn = std::atan2(2 * b * z.imag(), b * b - length_squared(z));
  return {std::atanh(2 * b * z.real() / (b * b + length_squared(z))),
          std::signbit(z.imag()) ? turn + 2 * pi : turn};
}

Complex ContactFlow::raw_slope(Complex coordinate) const {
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

Complex ContactFlow::slope(Complex z) const {
  return raw_slope(coordinate(z)) - raw_slope({0, pi});
}

FlowSample balanced_vortices(const Bipolar& pair, Complex z) {
  const Complex g = balancing_force(pair.center[1] - pair.center[0]) / (8 * pi);
  FlowSample flow;
  for (int side = 0; side < 2; ++side) {
    const Complex arm(z.real() - pair.center[side], z.imag());
    const Complex vortex = unit_i * Bipolar::facing(side) / (8 * pi);
    const double log_squared = std::log(length_squared(arm));
    flow.velocity +=
        vortex * arm * (log_squared - 2) + g * (1 - log_squared) + arm * std::conj(g / arm);
    flow.slope += vortex * Complex(log_squared / 2, std::arg(arm)) - g / arm;
  }
  return flow;
}

void fill_coupling(const Bipolar& pair, int side, int width, double* rows) {
  const double t = pair.accumulation_radius(side);
  const double b = pair.focus;
  const double echo = 2 / (1 + std::exp(2 * pair.strip()));
  const double scale = -pair.radius[side] / (2 * t);
  const double facing = Bipolar::facing(side);
  const int half = 2 * width;
  std::fill_n(rows, 4 * half, 0.0);
  // The lowest Taylor terms y of (tau + t) w^-m, in the variable tau of reflections.cpp.
  std::array<double, 3> y{t, 1, 0};
  const auto add = [&](int slot, double f, double chi, double even, double odd) {
    const double harmonic = chi * y[1] + echo * f * y[2];
    const double on_cos = scale * (f * y[0] + harmonic);
    const double on_cosh = scale * (chi * y[0] / t + f * y[1] * t);
    const double on_sinh = scale * (chi * y[0] / t - f * y[1] * t);
    rows[slot] += even * scale * (f * y[0] - harmonic) / b;
    rows[half + slot] -= odd * on_sinh / b;
    rows[2 * half + slot] += odd * facing * (on_cos - on_cosh) / (b * b);
    rows[3 * half + slot] += odd * facing * (on_cos + on_cosh) / 2;
  };
  for (int m = 1; m + 1 < width; ++m) {
    std::array<double, 3> next{t * y[0], 0, 0};
    for (int k = 1; k < 3; ++k) next[k] = t * (y[k] - next[k - 1]) + y[k - 1];
    y = next;
    if (m + 2 < width) add(m, t, 1, 1, 1);
    if (m > 1) add(m - 1, 1, t, (1.0 - m) / m, (1.0 - m) / m);
    add(width + m + 1, 1, t, 1.0 / m, -1.0 / m);
  }
}

RigidMotion coupled_motion(const double* rows, int width, const double* modes) {
  const std::size_t half = std::size_t{2} * width;
  const auto odd = [&](std::size_t row) {
    return dot_product(rows + row * half, modes + half, half);
  };
  return {{dot_product(rows, modes, half), odd(1)}, odd(2), odd(3)};
}

void contact_multipoles(const double* rows, int width, const RigidLoad& load, double* modes) {
  static const std::array<double, max_width> compliance = [] {
    std::array<double, max_width> values{};
    for (int n = 1; n < max_width; ++n) values[n] = -1 / mode_stiffness(n);
    return values;
  }();
  const int half = 2 * width;
  const RigidLoad f = load;
  for (const int first : {0, width}) {
    const double* row = rows + first;
#pragma omp simd
    for (int n = 0; n < width; ++n) {
      modes[first + n] = compliance[n] * row[n] * f.linear.real();
      modes[half + first + n] =
          compliance[n] * (row[half + n] * f.linear.imag() + row[2 * half + n] * f.angular +
                           row[3 * half + n] * f.stream);
    }
  }
}

Complex contact_stresslet(const Bipolar& pair, int side, const RigidLoad& load) {
  constexpr int width = 4;
  std::array<double, std::size_t{8} * width> rows{};
  std::array<double, std::size_t{4} * width> modes{};
  fill_coupling(pair, side, width, rows.data());
  contact_multipoles(rows.data(), width, load, modes.data());
  return ConstModes{modes.data(), width}[-1];
}

}  // namespace peanut
