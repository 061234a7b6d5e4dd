// Flows around and inside a circle, as rows of 4 * width numbers; width is a multiple of 8.
// docs/method.md derives the formulas. The viscosity is 1, and logarithms use the unit length.
#pragma once

#include <array>
#include <span>

#include "numerics/ragged.hpp"
#include "plane/fmm/series.hpp"
#include "stokes/modes/rigid.hpp"

namespace peanut::stokes {

/// A velocity on a circle, sum of g_n exp(i n theta) for 3 - width <= n < width. It also stands for
/// the outgoing flow with that boundary value. The row is [Re g_-m, Re g_n, Im g_-m, Im g_n], so in
/// a pair's frame its halves are the flows that are even and odd under reflection in the axis.
template <class Real>
struct ModeRow {
  Real* row;
  int width;

  operator ModeRow<const double>() const { return {row, width}; }

  [[nodiscard]] std::size_t size() const { return std::size_t{4} * width; }
  [[nodiscard]] int lowest() const { return 3 - width; }
  [[nodiscard]] int slot(int n) const { return n <= 0 ? -n : width + n; }
  Complex operator[](int n) const { return {row[slot(n)], row[2 * width + slot(n)]}; }
  void set(int n, Complex g) const {
    row[slot(n)] = g.real();
    row[2 * width + slot(n)] = g.imag();
  }
  void add(int n, Complex g) const { set(n, (*this)[n] + g); }
  /// Im g_1: the speed of a spinning surface, or a rotlet.
  [[nodiscard]] Real& spin() const { return row[3 * width + 1]; }
  /// No mode uses this slot. Outgoing rows keep in it the strength of the r log r vortex.
  [[nodiscard]] Real& vortex() const { return row[3 * width]; }
  /// The two slots below the lowest mode.
  void clear_unused() const {
    for (const int n : {1 - width, 2 - width}) set(n, 0);
  }
  void clear_rigid() const {
    row[0] = row[2 * width] = row[width] = row[width + 1] = 0;
    spin() = vortex() = 0;
  }
};
using Modes = ModeRow<double>;
using ConstModes = ModeRow<const double>;
using ModeRows = RaggedRows<ModeRow>;

/// Adds the Stokeslet, rotlet and vortex that carry a load.
inline void add_load(Modes modes, const RigidLoad& load, double radius) {
  modes.add(0, load.linear / (8 * pi));
  modes.spin() += load.angular / (4 * pi * radius);
  modes.vortex() -= load.stream / (8 * pi);
}

/// The rigid part of a boundary velocity.
inline RigidMotion motion_of(ConstModes modes, double radius) {
  return {modes[0], modes.spin() / radius};
}

inline void set_motion(Modes modes, const RigidMotion& motion, double radius) {
  modes.set(0, motion.linear);
  modes.spin() = motion.angular * radius;
}

/// Adds a rigid motion, about the centre of its circle, to an incoming series.
inline void add_rigid(const RigidMotion& motion, double radius, Series incoming) {
  incoming.add_phi(0, motion.linear);
  incoming.add_phi(1, {0, motion.angular * radius / 2});
}

/// Velocity and phi', which gives the pressure -4 Re phi' and the vorticity 4 Im phi'.
struct FlowSample {
  Complex velocity;
  Complex slope;

  friend FlowSample operator+(const FlowSample& a, const FlowSample& b) {
    return {a.velocity + b.velocity, a.slope + b.slope};
  }
  friend FlowSample operator-(const FlowSample& a, const FlowSample& b) {
    return {a.velocity - b.velocity, a.slope - b.slope};
  }
};

/// At the centre of the series that `add` fills, about a circle of radius 1.
template <class Add>
FlowSample sample_of(const Add& add) {
  std::array<double, std::size_t{4} * lane_block> row{};
  const Series incoming{row.data(), lane_block};
  add(incoming);
  return {incoming.phi(0) - std::conj(incoming.psi(0)), incoming.phi(1)};
}

/// The outgoing flow of g exp(i n theta) on the unit circle, for n other than 0 and 1.
/// `inverse_power` is w^-|n|.
inline Complex mode_velocity(int n, Complex g, Complex w, Complex inverse_power) {
  if (n > 0) return g * std::conj(inverse_power);
  const double r2 = length_squared(w);
  return g * inverse_power + (-n * (r2 - 1) / (r2 * r2)) * std::conj(g * inverse_power) * w * w;
}

/// The boundary value of a whole row.
Complex boundary_value(ConstModes modes, Complex direction);

/// Copies to a row of any width, cut or padded with zeros.
void copy_modes(ConstModes from, Modes to);

/// Adds a multiple of a row, as far as both reach.
void add_modes(ConstModes from, Modes to, double factor = 1);

}  // namespace peanut::stokes
