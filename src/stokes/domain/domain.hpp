#pragma once

#include "peanut/simulate.hpp"
#include "plane/setup.hpp"
#include "stokes/domain/annulus.hpp"
#include "stokes/domain/mirror.hpp"
#include "stokes/modes/outcome.hpp"

namespace peanut::stokes {

/// E_xx + i E_xy.
inline Complex strain_of(const Gradient& g) { return {(g.xx - g.yy) / 2, (g.xy + g.yx) / 2}; }
inline double spin_of(const Gradient& g) { return (g.yx - g.xy) / 2; }
/// That part of a background, at a point in the user's units.
inline Complex linear_flow(const Background& background, Complex z) {
  return to_complex(background.velocity) + unit_i * spin_of(background.gradient) * z +
         strain_of(background.gradient) * std::conj(z);
}

/// What drives a channel beside its walls, in the geometry's units and with a viscosity of 1.
struct ChannelDrive {
  bool sets_flux = false;
  /// Beyond that of the walls.
  double mean_velocity = 0;
  double pressure_gradient = 0;
};

/// The values that the errors of an outcome count against.
struct Scales {
  double speed;
  double load;
  double stresslet;
};

/// Where the fluid ends: nowhere, at a periodic cell, or at walls. A step does nothing unless its
/// kind overrides it. Backgrounds are dragged() unless they are `given`.
class Domain {
 public:
  static std::unique_ptr<Domain> of(const Options& options);
  virtual ~Domain() = default;

  /// The size of the numbers that its images add to a gap, after a strain.
  [[nodiscard]] virtual double extent(double /*strain*/) const { return 0; }
  /// Only then are there a flow at infinity and a reference length.
  [[nodiscard]] virtual bool is_unbounded() const { return false; }

  // Its images.

  void place_images(const PlaneSetup& setup, const PairGraph& close);
  std::optional<FarImages> far_images;
  /// By wall.
  std::vector<Mirror> mirrors;
  WallPlan wall_plan;
  std::optional<Annulus> annulus;

  // Its drive.

  /// Throws InputError for a flow that it forbids, and for the drive of a wall that it lacks.
  virtual void check(const Problem& given, const Arrangement& disks) const;
  /// With the linear flow that the walls drag along, as its gradient and velocity.
  [[nodiscard]] virtual Background dragged(Background given) const { return given; }
  [[nodiscard]] virtual double shear_rate(const Background& given) const {
    return dragged(given).gradient.xy;
  }
  [[nodiscard]] virtual std::optional<ChannelDrive> channel_drive(
      const PlaneSetup& /*setup*/, const Background& /*given*/) const {
    return {};
  }
  /// Of a point behind a wall, in the user's units.
  [[nodiscard]] virtual Motion wall_motion(const Background& background, std::size_t wall,
                                           Complex /*point*/) const {
    return {{background.wall_speeds.at(wall), 0}, 0};
  }

  // Its results.

  /// The mean one, in the user's units.
  [[nodiscard]] virtual Complex pressure_gradient(const PlaneSetup& /*setup*/,
                                                  const Outcome& /*outcome*/) const {
    return 0;
  }
  virtual void add_results(const PlaneSetup& /*setup*/, const Background& /*background*/,
                           const Outcome& /*outcome*/, Solution& /*solution*/) const {}
  /// The largest difference of those, in the measure of the tolerance.
  [[nodiscard]] virtual double difference(const PlaneSetup& /*setup*/,
                                          const Background& /*background*/,
                                          const Outcome& /*rough*/, const Outcome& /*better*/,
                                          const Scales& /*scales*/) const {
    return 0;
  }
  /// Adds a contact's `force` on a wall, which acts at the middle of the gap.
  virtual void add_contact(const PlaneSetup& /*setup*/, const Neighbours& /*pair*/,
                           Complex /*force*/, Frame& /*frame*/) const {}
};

}  // namespace peanut::stokes
