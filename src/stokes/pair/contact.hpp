// The part of the pair problem that has a closed form: relative rigid motion and flux through the
// gap. Motions are those of side 1 less side 0, and loads are on side 1, both about the origin.
#pragma once

#include "stokes/modes/modes.hpp"
#include "stokes/pair/bipolar.hpp"
#include "stokes/pair/lane_flows.hpp"

namespace peanut {

/// The loads that hold a relative motion.
class ContactStiffness {
 public:
  ContactStiffness() = default;
  explicit ContactStiffness(const Bipolar& pair);

  [[nodiscard]] RigidLoad load(const RigidMotion& motion) const;

  /// The motion once the flux has relaxed through a leak in series with the gap, of this much flux
  /// per unit of pressure jump. An infinite leak leaves no jump.
  [[nodiscard]] RigidMotion relaxed(RigidMotion motion, double leak) const;

 private:
  double squeeze_ = 0;
  std::array<std::array<double, 3>, 3> transverse_{};  // on (y velocity, spin, flux)
};

/// The flow of a relative motion. It vanishes at infinity, and its pressure jumps across the gap
/// by the load on the stream function.
class ContactFlow {
 public:
  struct Terms {
    double focus;
    double middle;  // of the strip, in Re Z
    double wall;    // sinh^2 of half its width
    // The amplitudes of the first harmonic in Im Z, and of the profiles across the strip.
    double on_sin;
    double on_cos;
    double on_odd;
    double on_even;
    // The rigid motion at infinity, which is taken away.
    double far_x;
    double far_y;
    double far_spin;
  };

  ContactFlow(const Bipolar& pair, const RigidMotion& motion);

  /// Adds to lane_block columns from `first` on. Spare lanes repeat the last case.
  static void add_velocities(std::span<const ContactFlow> cases, const LanePoints& points,
                             ParityFlows& flows, std::size_t first);
  [[nodiscard]] Complex slope(Complex z) const;

 private:
  [[nodiscard]] Complex coordinate(Complex z) const;
  [[nodiscard]] Complex raw_slope(Complex coordinate) const;

  Terms terms_{};
};

/// Opposite vortices at the two centres, with a unit jump on side 1, and the Stokeslets there that
/// balance them. Less this, a contact flow has a pressure without a jump.
FlowSample balanced_vortices(const Bipolar& pair, Complex z);

/// The force of each of those Stokeslets, for centres `offset` apart.
inline Complex balancing_force(Complex offset) { return unit_i * offset / 2.0; }

/// The relative motion of a load-free pair when one side has a boundary velocity. Row 0 gives the
/// x velocity from the even half of a row of modes; rows 1 to 3 give y velocity, spin and flux from
/// the odd half. By reciprocity the transpose gives the multipoles of a contact flow.
void fill_coupling(const Bipolar& pair, int side, int width, double* rows);

/// Applies those rows to modes in the side's own frame.
RigidMotion coupled_motion(const double* rows, int width, const double* modes);

/// Overwrites `modes` with that side's force-free outgoing flow under a contact load.
void contact_multipoles(const double* rows, int width, const RigidLoad& load, double* modes);

/// Mode -1 of the same.
Complex contact_stresslet(const Bipolar& pair, int side, const RigidLoad& load);

}  // namespace peanut
