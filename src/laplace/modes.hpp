#pragma once

#include <array>
#include "numerics/dense.hpp"
#include "numerics/ragged.hpp"
#include "numerics/scalar.hpp"

namespace peanut::laplace {

/// The tree carries two harmonic fields at the cost of one, so everything here has two channels.
inline constexpr int channels = 2;
using Both = std::array<double, channels>;

/// For each channel, the coefficients of an analytic function whose real part is the potential. It
/// is laid out as a harmonic SeriesRow.
template <class Real>
struct ModeRow {
  Real* row;
  int width;

  operator ModeRow<const double>() const { return {row, width}; }
  [[nodiscard]] std::size_t size() const { return std::size_t{4} * width; }
  [[nodiscard]] Real* re(int channel) const { return row + (1 - channel) * width; }
  [[nodiscard]] Real* im(int channel) const { return row + (2 + channel) * width; }
  [[nodiscard]] Complex at(int channel, int m) const { return {re(channel)[m], im(channel)[m]}; }
  void set(int channel, int m, Complex value) const {
    re(channel)[m] = value.real();
    im(channel)[m] = value.imag();
  }
  void add(int channel, int m, Complex value) const { set(channel, m, at(channel, m) + value); }
  /// As far as both reach.
  void add(ModeRow<const double> other, double factor = 1) const {
    add_rows(4, std::min(width, other.width), factor, other.row, other.width, row, width);
  }
  void clear() const { std::fill_n(row, size(), 0.0); }
};

using Modes = ModeRow<double>;
using ConstModes = ModeRow<const double>;
using ModeRows = RaggedRows<ModeRow>;

/// What one channel holds beside its modes.
struct Strengths {
  /// The whole charge of each disk.
  std::vector<double> charges;
  /// Through each close pair's gap, from its first disk. Between insulators it is the dual current,
  /// which passes between the two disks along the gap.
  std::vector<double> currents;
  double constant = 0;
};

/// A potential in the two-body basis. Mode 0 of a row is not used.
struct State {
  ModeRows modes;
  std::array<Strengths, channels> strengths;
};

}  // namespace peanut::laplace
