// The part of the pair problem that has a closed form: relative rigid motion and flux through the
// gap. Motions are those of side 1 less side 0, and loads are on side 1, both about the origin.
#pragma once

#include "plane/geometry/bipolar.hpp"
#include "stokes/modes/modes.hpp"
#include "stokes/pair/lane_flows.hpp"

namespace peanut::stokes {

/// The loads that hold a relative motion.
class GapStiffness {
 public:
  GapStiffness() = default;
  explicit GapStiffness(const Bipolar& pair);

  [[nodiscard]] RigidLoad load(const RigidMotion& motion) const;

  /// The motion once the flux has relaxed through a leak in series with the gap, of this much flux
  /// per unit of pressure jump. An infinite leak leaves no jump.
  [[nodiscard]] RigidMotion relaxed(RigidMotion motion, double leak) const;

  /// The pressure jump per unit of flux.
  [[nodiscard]] double to_flux() const { return transverse_[2][2]; }
  /// The flux that a motion drags through the gap when there is no jump.
  [[nodiscard]] double free_flux(const RigidMotion& motion) const {
    return -(transverse_[2][0] * motion.linear.imag() + transverse_[2][1] * motion.angular) /
           to_flux();
  }

 private:
  double squeeze_ = 0;
  std::array<std::array<double, 3>, 3> transverse_{};  // on (y velocity, spin, flux)
};

/// The functions of a pair's shape that its lubrication flows share.
struct LubricationProfile {
  LubricationProfile() = default;
  explicit LubricationProfile(const Bipolar& pair);

  double focus = 0;
  double middle = 0;  // of the strip, in Re Z
  double sinh_middle = 0;
  double cosh_middle = 1;
  double wall = 0;  // sinh^2 of half its width
  // Each scales one profile across the strip to a half on the walls.
  double harmonic = 0;
  double odd = 0;
  double even = 0;
  // Two of the profiles at infinity.
  double far_harmonic = 0;
  double far_odd = 0;
};

/// A flow as sources spread between the foci: its stream function is Re(conj(z) f + h). Entry j of
/// f or h is the strength of a pole of order j + 1, whose density is 1 - (x / focus)^2 to the power
/// 0, 1, 1 or 2. Unlike sources at the foci, they stay bounded as the gap closes.
struct SegmentSources {
  std::array<Complex, 4> f;
  std::array<Complex, 4> h;
};

/// The flow of a relative motion. It vanishes at infinity, and its pressure jumps across the gap
/// by the load on the stream function.
class LubricationFlow {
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

  LubricationFlow(const LubricationProfile& profile, const RigidMotion& motion);

  /// Its motion on side 0, about the origin.
  [[nodiscard]] RigidMotion on_first_side() const { return on_first_side_; }
  [[nodiscard]] SegmentSources sources() const;

  /// Adds to lane_block columns from `first` on. Spare lanes repeat the last case.
  static void add_velocities(std::span<const LubricationFlow> cases, const LanePoints& points,
                             ParityFlows& flows, std::size_t first);
  [[nodiscard]] Complex slope(Complex z) const;

 private:
  [[nodiscard]] Complex coordinate(Complex z) const;
  [[nodiscard]] Complex raw_slope(Complex coordinate) const;

  LubricationProfile profile_;
  Terms terms_{};
  RigidMotion on_first_side_;
};

/// The real part of phi' for a vortex with a unit jump at the centre of a side. Less that of side 1
/// and plus that of side 0, a lubrication flow has a pressure without a jump.
double vortex_slope(const Bipolar& pair, int side, Complex z);

}  // namespace peanut::stokes
