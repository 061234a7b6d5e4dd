// Rigid motions and the loads that work on them. Each has a third part beside the usual two: the
// value of the stream function, and the pressure jump across a gap. See docs/preconditioner.md.
#pragma once

#include "numerics/scalar.hpp"

namespace peanut::stokes {

/// `Kind` only keeps motions and loads from being mixed up.
template <class Kind>
struct RigidParts {
  Complex linear;
  double angular = 0;
  double stream = 0;

  RigidParts& operator+=(const RigidParts& other) {
    linear += other.linear;
    angular += other.angular;
    stream += other.stream;
    return *this;
  }
  friend RigidParts operator+(RigidParts a, const RigidParts& b) { return a += b; }
  friend RigidParts operator*(double f, const RigidParts& a) {
    return {f * a.linear, f * a.angular, f * a.stream};
  }
  friend RigidParts operator-(const RigidParts& a, const RigidParts& b) { return a + -1.0 * b; }
};

/// Velocity, spin and stream function at a reference point.
using RigidMotion = RigidParts<Motion>;
/// Force, torque and pressure jump about a reference point.
using RigidLoad = RigidParts<Load>;

inline double power_of(const RigidLoad& load, const RigidMotion& motion) {
  return dot(load.linear, motion.linear) + load.angular * motion.angular +
         load.stream * motion.stream;
}

/// What a force on the fluid, `arm` away, adds to a stresslet.
inline Complex moment_of(Complex force, Complex arm) { return -0.5 * force * arm; }

/// The same motion, described at a point `arm` away.
inline RigidMotion move_motion(const RigidMotion& m, Complex arm) {
  return {m.linear + unit_i * m.angular * arm, m.angular,
          m.stream + cross(m.linear, arm) - m.angular * length_squared(arm) / 2};
}

/// The load at a centre that does the same work as `load` does at a point `arm` away.
inline RigidLoad gather_load(const RigidLoad& load, Complex arm) {
  return {load.linear - unit_i * load.stream * arm,
          load.angular + cross(arm, load.linear) - load.stream * length_squared(arm) / 2,
          load.stream};
}

}  // namespace peanut::stokes
