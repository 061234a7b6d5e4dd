#pragma once

#include "numerics/scalar.hpp"

namespace peanut {

/// Goursat's two analytic functions of a biharmonic field, as series in w = (z - c) / radius:
/// powers of 1/w for an outgoing field, of w for an incoming one. In an outgoing row, phi_0 is the
/// coefficient of log(z - c), and Re psi_0 that of i (z - c) log(z - c) in phi.
template <class Real>
struct SeriesRow {
  Real* row;
  int width;

  operator SeriesRow<const double>() const { return {row, width}; }

  // With phi in the middle, vector loads shifted by one term stay inside the row.
  [[nodiscard]] Real* psi_re() const { return row; }
  [[nodiscard]] Real* phi_re() const { return row + width; }
  [[nodiscard]] Real* phi_im() const { return row + 2 * width; }
  [[nodiscard]] Real* psi_im() const { return row + 3 * width; }
  [[nodiscard]] Complex phi(int m) const { return {phi_re()[m], phi_im()[m]}; }
  [[nodiscard]] Complex psi(int m) const { return {psi_re()[m], psi_im()[m]}; }
  void add_phi(int m, Complex c) const {
    phi_re()[m] += c.real();
    phi_im()[m] += c.imag();
  }
  void add_psi(int m, Complex c) const {
    psi_re()[m] += c.real();
    psi_im()[m] += c.imag();
  }
};
/// What a row's two series stand for. Harmonic ones are two fields that know nothing of each other,
/// and in an outgoing row, term 0 of each is the coefficient of log(z - c).
enum class Equation { biharmonic, harmonic };

using Series = SeriesRow<double>;
using ConstSeries = SeriesRow<const double>;

}  // namespace peanut
