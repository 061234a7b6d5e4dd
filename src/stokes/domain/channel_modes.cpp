// Above a row of poles 1 / z with the period L, their sum is -(i pi / L) (1 + 2 sum of exp(i k z)).
// Higher poles and logarithms are its derivatives and integrals.
#include "stokes/domain/channel_modes.hpp"

#include "numerics/dense.hpp"

namespace peanut::stokes {
namespace {

/// Turning a flow by pi multiplies term n of its series by this.
double turned(int side, int n) { return side == 1 && n % 2 == 0 ? -1 : 1; }

/// Each wall's mode must also cancel the other's, which has faded by exp(-k width). That splits
/// into an even and an odd part. `sign` picks one.
std::array<Complex, 2> cancel(double k, double width, double sign, Complex value, Complex slope) {
  const double faded = sign * std::exp(-k * width);
  const double rows[2][2] = {{1 - faded, -faded * width},
                             {-k * (1 + faded), 1 + faded * (1 - k * width)}};
  const double ratio = rows[1][0] / rows[0][0];
  const Complex b = (-slope - ratio * value) / (rows[1][1] - ratio * rows[0][1]);
  return {(value - rows[0][1] * b) / rows[0][0], b};
}

}  // namespace

ChannelModes::ChannelModes(const Lattice& cell, int terms)
    : length_(cell.shortest()), width_(cell.area() / length_), terms_(round_up(terms, lane_block)) {
  // Poles of the fourth order first grow by about so much.
  constexpr double growth = 8;
  const double decay = std::min(growth - terms * std::log(Plan::separation), 45.0);
  modes_ = round_up(static_cast<int>(decay / (wavenumber(1) * width_)), lane_block);
  powers_ = Matrix(terms_, modes_);
  transposed_ = Matrix(modes_, terms_);
  for (std::size_t j = 0; j < modes_; ++j) {
    const double scaled = wavenumber(j + 1) * width_;
    double power = 1;
    for (int n = 0; n < terms_ && scaled < 2 * decay; power *= scaled / ++n)
      powers_[n][j] = transposed_[j][n] = power;
  }
}

Complex ChannelModes::seen_from(int side, Complex point) const {
  return (side == 0 ? 1.0 : -1.0) * (point - origins_[side]);
}

void ChannelModes::add_trace(int side, const Circle& circle, ConstSeries series,
                             Trace& trace) const {
  const Complex center = seen_from(side, circle.center);
  const double height = width_ - center.imag();
  const double r = circle.radius;
  const int terms = std::min(terms_, series.width);
  const auto phi = [&](int n) { return n < terms ? turned(side, n) * series.phi(n) : 0; };
  const auto psi = [&](int n) { return n < terms ? turned(side, n) * series.psi(n) : 0; };
  const Complex stokeslet = phi(0);
  const double vortex = series.psi_re()[0];

  const std::array mean{(phi(2) - psi(2)).real() * r * r, (2 * phi(1).imag() - psi(1).imag()) * r,
                        2 * stokeslet.real(), -2 * vortex / 3};
  trace[0][0] +=
      pi / length_ * (mean[0] + height * (mean[1] + height * (mean[2] + height * mean[3])));
  trace[0][1] += pi / length_ * (mean[1] + height * (2 * mean[2] + height * 3 * mean[3]));

  // The poles of phi, and those of z phi + chi.
  Matrix poles(4, terms_);
  Complex power = r;
  for (int m = 1; m < terms; ++m, power *= -unit_i * r / width_) {
    const std::array parts{power * phi(m),
                           power * r * (phi(m + 1) - psi(m + 1) / static_cast<double>(m))};
    for (std::size_t part = 0; part < 2; ++part) {
      poles[2 * part][m - 1] = parts[part].real();
      poles[2 * part + 1][m - 1] = parts[part].imag();
    }
  }
  Matrix sums(4, modes_);
  multiply_add(4, modes_, terms, {poles.data(), poles.columns()}, powers_.data(), modes_,
               sums.data(), modes_);
  const Complex step = std::exp(wavenumber(1) * Complex(-height, -center.real()));
  Complex phase(0, -2 * pi / length_);
  for (std::size_t j = 1; j <= modes_ && length_squared(phase) > 1e-80; ++j) {
    phase *= step;
    const double k = wavenumber(j);
    const Complex integral(0, -1 / k);
    const Complex of_phi =
        Complex(sums[0][j - 1], sums[1][j - 1]) + integral * (stokeslet + vortex / k);
    const Complex of_chi = Complex(sums[2][j - 1], sums[3][j - 1]) +
                           integral * (psi(1) * r + 2 / k * (stokeslet.imag() + integral * vortex));
    const Complex rising = -2.0 * unit_i * of_phi * phase;
    const Complex value = of_chi * phase + height * rising;
    trace[j][0] += value;
    trace[j][1] += rising - k * value;
  }
}

void ChannelModes::solve(std::span<const Mirror> mirrors, std::span<const SourceSeries> images,
                         double mean_velocity) {
  std::array<Trace, 2> traces;
  origins_ = {mirrors[0].wall.origin, mirrors[1].wall.origin};
  parallel_for(2, 1, [&](std::size_t side) {
    traces[side].resize(modes_ + 1);
    amplitudes_[side].resize(modes_ + 1);
    const CircleTree& tree = images[side].tree();
    const auto fits = [&](const Circle& circle) {
      return 2 * circle.radius <= mirrors[1 - side].wall.distance(circle.center);
    };
    for_each_largest(tree, tree.root(), fits, [&](Index node) {
      add_trace(static_cast<int>(side), tree[node], images[side][node], traces[side]);
    });
  });
  for (std::size_t j = 1; j <= modes_; ++j) {
    const auto part = [&](double sign) {
      return cancel(wavenumber(j), width_, sign,
                    std::conj(traces[1][j][0]) + sign * traces[0][j][0],
                    std::conj(traces[1][j][1]) + sign * traces[0][j][1]);
    };
    const auto [even, odd] = std::pair(part(1), part(-1));
    for (int n = 0; n < 2; ++n) {
      amplitudes_[0][j][n] = (even[n] + odd[n]) / 2.0;
      amplitudes_[1][j][n] = std::conj(even[n] - odd[n]) / 2.0;
    }
  }
  const double lower = traces[1][0][1].real();
  const double upper = -traces[0][0][1].real();
  const double lacking =
      mean_velocity - (traces[0][0][0] - traces[1][0][0]).real() / width_ - (lower + upper) / 2;
  mean_ = {lower, (upper - lower + 6 * lacking) / width_, -6 * lacking / square(width_)};
}

void ChannelModes::add_incoming(const Circle& target, Series incoming) const {
  const double r = target.radius;
  const int terms = std::min(terms_, incoming.width);
  Matrix waves(4, modes_);
  for (int side = 0; side < 2; ++side) {
    const Complex center = seen_from(side, target.center);
    const Complex step = std::exp(wavenumber(1) * unit_i * center);
    Complex phase = 1;
    std::size_t count = 0;
    for (; count < modes_ && length_squared(phase) > 1e-80; ++count) {
      phase *= step;
      const auto [a, b] = amplitudes_[side][count + 1];
      const std::array parts{unit_i * b / 2.0 * phase,
                             unit_i * wavenumber(count + 1) * (a + b * center.imag()) * phase};
      for (std::size_t part = 0; part < 2; ++part) {
        waves[2 * part][count] = parts[part].real();
        waves[2 * part + 1][count] = parts[part].imag();
      }
    }
    Matrix sums(4, terms);
    multiply_add(4, terms, count, {waves.data(), modes_}, transposed_.data(), terms_, sums.data(),
                 terms);
    Complex power = 1;
    for (int n = 0; n < terms; ++n, power *= unit_i * r / width_) {
      const Complex phi(sums[0][n], sums[1][n]);
      incoming.add_phi(n, turned(side, n) * power * phi);
      incoming.add_psi(
          n, turned(side, n) * power * (Complex(sums[2][n], sums[3][n]) - (n + 1.0) * phi));
    }
  }
  const double y = seen_from(0, target.center).imag();
  const double shear = mean_[1] + 2 * y * mean_[2];
  incoming.add_phi(0, mean_[0] + y * (mean_[1] + y * mean_[2]));
  incoming.add_phi(1, -r / 4 * Complex(pressure_gradient() * target.center.real(), shear));
  incoming.add_psi(1, {0, shear * r / 2});
  incoming.add_phi(2, -mean_[2] * r * r / 4);
  incoming.add_psi(2, mean_[2] * r * r / 4);
}

}  // namespace peanut::stokes
