// With t the accumulation radius, tau = (1 - t w) / (w - t) maps the outside of a disk to the unit
// disk, and its partner to |tau| = q = exp(-strip). The stream function times |tau + t|^2 is again
// biharmonic, -Im(conj(tau) f + chi), so each harmonic n reflects through chi_n and f_(n+1) alone.
#include "pair/reflections.hpp"

#include <vector>

#include "numerics/dense.hpp"

namespace peanut {
namespace {

/// Solves (I - sign R) x = sign R g for one harmonic, where R is one reflection.
class Echoes {
 public:
  Echoes(std::size_t harmonic, double strip, double sign) {
    const auto n = static_cast<double>(harmonic);
    const double slow = sign * std::exp(-(n - 1) * strip);
    const double fast = sign * std::exp(-(n + 1) * strip);
    // chi_1 is a rigid motion, which a free disk follows.
    reflection_ = {{{-n * slow, -(n + 1) * fast}, {(n - 1) * slow, n * fast}}};
    if (harmonic == 1) reflection_[0] = {0, 0};
    system_ = {
        {{1 - reflection_[0][0], -reflection_[0][1]}, {-reflection_[1][0], 1 - reflection_[1][1]}}};
    // Elimination, since Cramer's rule is not backward stable in a narrow gap.
    if (std::abs(system_[1][0]) > std::abs(system_[0][0])) {
      std::swap(system_[0], system_[1]);
      std::swap(reflection_[0], reflection_[1]);
    }
    system_[1][0] /= system_[0][0];
    system_[1][1] = 1 / (system_[1][1] - system_[1][0] * system_[0][1]);
    system_[0][0] = 1 / system_[0][0];
  }

  [[nodiscard]] std::array<double, 2> solve(double chi, double f) const {
    const double first = reflection_[0][0] * chi + reflection_[0][1] * f;
    const double second = reflection_[1][0] * chi + reflection_[1][1] * f;
    const double fast = (second - system_[1][0] * first) * system_[1][1];
    return {(first - system_[0][1] * fast) * system_[0][0], fast};
  }

 private:
  std::array<std::array<double, 2>, 2> reflection_{};
  std::array<std::array<double, 2>, 2> system_{};
};

/// The flows of successive powers of tau in a numerator, less their rigid motion at infinity.
class PowerFlows {
 public:
  PowerFlows(Complex w, double t)
      : t_(t),
        step_((1 - t * t) / (w - t)),
        tau_(step_ - t),
        scale_(step_ * step_ / square(1 - t * t)),
        arm_(w - t) {}

  [[nodiscard]] Complex phi() const { return scale_ * arm_ * remainder_; }
  /// Also psi, for a power in the other numerator.
  [[nodiscard]] Complex slope() const { return -scale_ * remainder_slope_; }

  // Divided differences of tau^j at -t and tau, which keep their digits far from the pair.
  void advance() {
    remainder_ = remainder_ * tau_ + far_slope_;
    remainder_slope_ = remainder_slope_ * tau_ + quotient_;
    quotient_ = quotient_ * tau_ + far_power_;
    far_slope_ = far_slope_ * -t_ + far_power_;
    far_power_ *= -t_;
  }

 private:
  double t_;
  Complex step_;
  Complex tau_;
  Complex scale_;
  Complex arm_;
  double far_power_ = 1;
  double far_slope_ = 0;
  Complex quotient_;
  Complex remainder_;
  Complex remainder_slope_;
};

}  // namespace

Reflections::Reflections(const Bipolar& pair, const PairInputs& inputs, std::size_t first_odd,
                         double accuracy)
    : pair_(pair),
      first_odd_(first_odd),
      terms_(6 + static_cast<std::size_t>((9 - std::log(accuracy)) / pair.strip())) {
  std::array<Matrix, 2> series{harmonics(0, inputs[0]), harmonics(1, inputs[1])};
  reflect(series);
  const std::size_t columns = inputs[0].columns();
  for (int side = 0; side < 2; ++side) {
    const double t = pair.accumulation_radius(side);
    const double unscale = t / pair.radius[side];
    for (std::size_t j = 0; j < terms_; ++j) {
      double* first = series[side][2 * j];
      double* second = series[side][2 * j + 1];
      for (std::size_t c = 0; c < columns; ++c) {
        const double chi = j < 2 || j + 1 == terms_ ? 0 : unscale * first[c];
        const double f = j < 2 ? 0 : unscale * second[c];
        first[c] = chi - t * f;
        second[c] = f - t * chi;
      }
    }
  }
  numerators_ = std::move(series);
}

// Rows 2j and 2j + 1 are chi_j and f_j of the outgoing modes, in the scale both sides share.
Matrix Reflections::harmonics(int side, const Matrix& inputs) const {
  const std::size_t width = inputs.rows() / 2;
  const std::size_t columns = inputs.columns();
  const double t = pair_.accumulation_radius(side);
  const double scale = pair_.radius[side] / t;
  Matrix weights(width, 2 * columns);  // of w^-m in phi + t X and t phi + X, where X' = psi
  for (std::size_t m = 1; m + 1 < width; ++m) {
    const auto order = static_cast<double>(m);
    for (std::size_t c = 0; c < columns; ++c) {
      const double phi = m + 2 < width ? inputs[m][c] : 0;
      const double integral =
          ((c < first_odd_ ? 1 : -1) * inputs[width + m + 1][c] - (order - 1) * inputs[m - 1][c]) /
          order;
      weights[m][c] = scale * (phi + t * integral);
      weights[m][columns + c] = scale * (t * phi + integral);
    }
  }
  Matrix powers(terms_, width);  // Taylor terms of (tau + t) w^-m
  powers[0][0] = t;
  powers[1][0] = 1;
  for (std::size_t m = 1; m < width; ++m) {
    powers[0][m] = t * powers[0][m - 1];
    for (std::size_t j = 1; j < terms_; ++j) {
      const double term = t * (powers[j][m - 1] - powers[j - 1][m]) + powers[j - 1][m - 1];
      powers[j][m] = std::abs(term) < 1e-100 ? 0 : term;  // denormal numbers are slow
    }
  }
  Matrix series(2 * terms_, columns);
  multiply_add(terms_, 2 * columns, width, {powers.data(), width}, weights.data(), 2 * columns,
               series.data(), 2 * columns);
  return series;
}

void Reflections::reflect(std::array<Matrix, 2>& harmonics) const {
  const std::size_t columns = harmonics[0].columns();
  for (std::size_t n = 1; n + 1 < terms_; ++n) {
    const std::array echoes{Echoes(n, pair_.strip(), -1), Echoes(n, pair_.strip(), 1)};
    const std::array chi{harmonics[0][2 * n], harmonics[1][2 * n]};
    const std::array f{harmonics[0][2 * n + 3], harmonics[1][2 * n + 3]};
    for (std::size_t c = 0; c < columns; ++c) {
      const std::size_t odd = c < first_odd_ ? 0 : 1;
      const auto sum = echoes[odd].solve(chi[0][c] + chi[1][c], f[0][c] + f[1][c]);
      const auto difference = echoes[1 - odd].solve(chi[0][c] - chi[1][c], f[0][c] - f[1][c]);
      chi[0][c] = (sum[0] + difference[0]) / 2;
      chi[1][c] = (sum[0] - difference[0]) / 2;
      f[0][c] = (sum[1] + difference[1]) / 2;
      f[1][c] = (sum[1] - difference[1]) / 2;
    }
  }
}

Matrix Reflections::velocities(std::span<const Complex> points) const {
  constexpr std::size_t slab = 48;
  const std::size_t columns = numerators_[0].columns();
  const Complex unit = first_odd_ == 0 ? unit_i : 1;
  Matrix result(2 * points.size(), columns);
  Matrix basis(2 * points.size(), 2 * slab, Uninitialized{});
  for (int side = 0; side < 2; ++side) {
    const double facing = Bipolar::facing(side);
    std::vector<PowerFlows> flows;
    for (const Complex z : points) {
      flows.emplace_back(pair_.to_own(side, z), pair_.accumulation_radius(side));
    }
    for (std::size_t first = 0; first < terms_; first += slab) {
      const std::size_t count = std::min(slab, terms_ - first);
      for (std::size_t k = 0; k < points.size(); ++k) {
        const Complex w = pair_.to_own(side, points[k]);
        for (std::size_t j = 0; j < count; ++j, flows[k].advance()) {
          const Complex from_psi = -facing * std::conj(unit * flows[k].slope());
          const Complex from_phi = facing * unit * flows[k].phi() + w * from_psi;
          basis[2 * k][2 * j] = from_phi.real();
          basis[2 * k + 1][2 * j] = from_phi.imag();
          basis[2 * k][2 * j + 1] = from_psi.real();
          basis[2 * k + 1][2 * j + 1] = from_psi.imag();
        }
      }
      multiply_add(result.rows(), columns, 2 * count, {basis.data(), basis.columns()},
                   numerators_[side][2 * first], columns, result.data(), columns);
    }
  }
  return result;
}

double Reflections::stresslet(int side, std::size_t column) const {
  const double t = pair_.accumulation_radius(side);
  double sum = 0;
  for (std::size_t j = terms_; j-- > 2;) {
    sum = sum * -t + static_cast<double>(j * (j - 1)) / 2 * numerators_[side][2 * j][column];
  }
  return sum;
}

FlowSample Reflections::flow(Complex z) const {
  FlowSample total;
  for (int side = 0; side < 2; ++side) {
    const Complex w = pair_.to_own(side, z);
    PowerFlows powers(w, pair_.accumulation_radius(side));
    Complex phi;
    Complex slope;
    Complex psi;
    for (std::size_t j = 0; j < terms_; ++j, powers.advance()) {
      const double* first = numerators_[side][2 * j];
      const double* second = numerators_[side][2 * j + 1];
      phi += Complex(first[0], first[1]) * powers.phi();
      slope += Complex(first[0], first[1]) * powers.slope();
      psi += Complex(second[0], second[1]) * powers.slope();
    }
    total.velocity += Bipolar::facing(side) * (phi - w * std::conj(slope) - std::conj(psi));
    total.slope += slope / pair_.radius[side];
  }
  return total;
}

}  // namespace peanut
