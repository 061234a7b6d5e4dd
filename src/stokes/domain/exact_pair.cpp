// As in pair/reflections.cpp, tau = (1 - t w) / (w - t) maps the fluid to the ring q < |tau| < 1,
// and the stream function times |tau + t|^2 is -Im(conj(tau) f + chi). Harmonic n has chi_n and
// f_(n+1).
#include "stokes/domain/exact_pair.hpp"

#include "plane/fmm/composition.hpp"

namespace peanut::stokes {

WallReflections::WallReflections(const Bipolar& pair, ConstSeries series, double decay)
    : t_(pair.accumulation_radius(1)), q_(std::exp(-static_cast<long double>(pair.strip()))) {
  const double t = pair.accumulation_radius(1);
  const auto count = static_cast<std::size_t>(6 + (9 + decay) / pair.strip());
  // In 1 / w, and mixed as the change of coordinate mixes them.
  std::vector<GoursatTerm> own(series.width + 1);
  for (int n = 2; n <= series.width; ++n) {
    const Complex f = n < series.width ? series.psi(n) / (1.0 - n) : 0;
    own[n] = {f + t * series.phi(n - 1), t * f + series.phi(n - 1)};
  }
  const std::vector<GoursatTerm> given = compose_with_fraction(own, t, 1, -t, count + 2);
  rising_.resize(count + 2);
  falling_.resize(count + 1);
  const auto given_term = [&](std::size_t k) {
    const GoursatTerm lower = k > 0 ? given[k - 1] : GoursatTerm{};
    return Term{Wide(given[k].phi) + t_ * Wide(lower.phi),
                Wide(given[k].chi) + t_ * Wide(lower.chi)};
  };
  // These are a rigid motion, which the wall cancels everywhere.
  rising_[0] = {-given_term(0)[0], -given_term(0)[1]};
  rising_[1][0] = -given_term(1)[0];
  long double fade = 1;
  for (std::size_t k = 1; k <= count; ++k) {
    const Wide a = given_term(k)[1];
    const Wide b = given_term(k + 1)[0];
    const auto n = static_cast<long double>(k);
    const long double q2 = q_ * q_;
    fade *= q_;
    // The wall answers rho^n and rho^(n+2) with these multiples of rho^-n and rho^(2-n), over q^2n.
    const long double answers[2][2] = {{n - 1, -n / q2}, {n * q2, -(n + 1)}};
    // Their values on the disk, and their slopes less n times that.
    long double rows[2][2];
    for (int j = 0; j < 2; ++j) {
      rows[0][j] = 1 + fade * fade * (answers[j][0] + answers[j][1]);
      rows[1][j] = j - fade * fade * (n * answers[j][0] + (n - 1) * answers[j][1]);
    }
    // Of harmonic 1, rho itself is a rigid motion, and only the slope counts.
    const long double ratio = k == 1 ? 0 : rows[1][0] / rows[0][0];
    const Wide second = (b - ratio * (a + b)) / (rows[1][1] - ratio * rows[0][1]);
    const Wide first = k == 1 ? 0 : (a + b - rows[0][1] * second) / rows[0][0];
    rising_[k][1] = first - a;
    rising_[k + 1][0] = second - b;
    falling_[k][1] = -fade * std::conj(answers[0][0] * first + answers[1][0] * second);
    falling_[k - 1][0] = -fade * q_ * std::conj(answers[0][1] * first + answers[1][1] * second);
  }
}

FlowSample WallReflections::at(Complex w) const {
  const Wide arm = Wide(w) - t_;
  const Wide tau = (1.0L - t_ * Wide(w)) / arm;
  const long double shell = 1 - t_ * t_;
  // Each function, and its derivative in w.
  Term values{};
  Term slopes{};
  for (const bool rises : {true, false}) {
    const Wide x = rises ? tau : q_ / tau;
    const std::vector<Term>& terms = rises ? rising_ : falling_;
    for (std::size_t part = 0; part < 2; ++part) {
      Wide value;
      Wide slope;
      for (std::size_t n = terms.size(); n-- > 0;) {
        slope = slope * x + value;
        value = value * x + terms[n][part];
      }
      values[part] += value;
      slopes[part] -= slope * (rises ? 1 : -x / tau) * shell / (arm * arm);
    }
  }
  const auto mixed = [&](const Term& term, std::size_t part) {
    return (term[part] - t_ * term[1 - part]) / (shell * shell);
  };
  const Wide slope = mixed(values, 1) + arm * mixed(slopes, 1);
  const Wide psi = mixed(values, 0) + arm * mixed(slopes, 0);
  return {Complex(arm * mixed(values, 1) - Wide(w) * std::conj(slope) - std::conj(psi)),
          Complex(slope)};
}

}  // namespace peanut::stokes
