#pragma once

#include "peanut/suspension.hpp"
#include "stokes/system/setup.hpp"

namespace peanut {

/// E_xx + i E_xy.
inline Complex strain_of(const Gradient& g) { return {(g.xx - g.yy) / 2, (g.xy + g.yx) / 2}; }

/// A Problem in the geometry's order and units, with a viscosity of 1.
class Loading {
 public:
  /// Throws InputError for unusable values. `setup` must outlive this.
  Loading(const detail::Setup& setup, Problem given);

  /// What the disturbance must equal on each disk: slip less background, and the motion of a held
  /// disk. Only the part given by functions, which is costly; empty if there is none.
  [[nodiscard]] ModeRows sampled_modes(SharedLayout layout) const;
  /// The rest of it.
  void add_modes(Index disk, Modes modes) const;
  /// All of it, at points of one surface.
  [[nodiscard]] std::vector<Complex> surface_values(Index disk,
                                                    std::span<const double> angles) const;

  /// The background velocity at points in the user's units.
  [[nodiscard]] std::vector<Complex> background_at(std::span<const Vec2> points) const;

  const Problem problem;
  std::vector<bool> held;
  std::vector<RigidLoad> loads;
  bool any_held = false;
  bool any_free = false;
  /// Beyond a uniform stream and a rigid rotation.
  bool has_background = false;
  /// The largest speed that the loads, slip and strain would give a lone disk.
  double lone_speed = 0;
  /// The largest speed that a surface is made to have, relative to the background.
  double imposed_speed = 0;

 private:
  [[nodiscard]] std::vector<Complex> sampled(Index disk, std::span<const double> angles) const;
  void check() const;

  const detail::Setup* setup_;
};

}  // namespace peanut
