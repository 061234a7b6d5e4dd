#pragma once

#include "geometry/arrangement.hpp"
#include "stokes/modes/modes.hpp"

namespace peanut {

/// The thin ring of fluid around a disk that nearly fills its container, and is too near its centre
/// to form a close pair with the wall. Harmonic k must squeeze fluid along that ring, so the wall
/// cancels all but about (k gap)^3 of it, and each would cost the iteration a step.
class Annulus {
 public:
  /// Nothing if there is no such disk.
  static std::optional<Annulus> find(const Arrangement& arrangement, const Closeness& close);

  [[nodiscard]] Index disk() const { return disk_; }
  /// Adds the modes that make up for what a concentric wall would cancel of the `wanted` ones.
  void add_echoes(ConstModes wanted, Modes modes) const;

 private:
  Annulus(Index disk, double ratio) : disk_(disk), ratio_(ratio) {}

  Index disk_;
  /// Of the radii of the concentric ring to which this one maps conformally.
  double ratio_;
};

}  // namespace peanut
