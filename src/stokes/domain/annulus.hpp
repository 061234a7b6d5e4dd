#pragma once

#include "plane/geometry/arrangement.hpp"
#include "stokes/modes/modes.hpp"

namespace peanut::stokes {

/// The ring of fluid around a disk of over half its container's radius, if that is too near the
/// centre to form a close pair with the wall. Harmonic k must squeeze fluid along the ring, so the
/// wall cancels all but about (k gap)^3 of it. A concentric ring's exact answer preconditions that.
class Annulus {
 public:
  /// Nothing if there is no such disk.
  static std::optional<Annulus> find(const Arrangement& arrangement, const Closeness& close);

  [[nodiscard]] Index disk() const { return disk_; }
  /// Adds the modes that make up for what the wall cancels of the `wanted` ones. A held disk also
  /// needs a load for that, and for its wanted motion, which is returned.
  RigidLoad respond(ConstModes wanted, bool is_held, Modes modes) const;

 private:
  Annulus(Index disk, double radius, double ratio) : disk_(disk), radius_(radius), ratio_(ratio) {}

  [[nodiscard]] Complex respond_to_first(ConstModes wanted, bool is_held, Modes modes) const;

  Index disk_;
  double radius_;
  /// Of the radii of the concentric ring to which this one maps conformally.
  double ratio_;
};

}  // namespace peanut::stokes
