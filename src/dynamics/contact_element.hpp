#pragma once

#include "numerics/scalar.hpp"

namespace peanut::dynamics {

/// A force or a velocity at a contact: the real part along its normal, and the other along its one
/// tangent. Forces are in units in which a lone particle's drag is about 4 pi times its speed.
using ContactVector = Complex;

/// Open, sliding or stuck: which parts of a contact's velocity are held at zero.
struct ContactStatus {
  bool closed = false;
  bool stuck = false;
  /// While it slides: the tangential force over the normal one.
  double friction_ratio = 0;

  bool operator==(const ContactStatus&) const = default;
  [[nodiscard]] ContactVector constrained(ContactVector value) const {
    return {closed ? value.real() : 0, stuck ? value.imag() : 0};
  }
  /// The whole force that goes with one on the constrained parts.
  [[nodiscard]] ContactVector force(ContactVector part) const {
    return stuck ? part : constrained(part).real() * ContactVector(1, friction_ratio);
  }
};

/// Closed, with a force of friction that has the sign of `direction`.
inline ContactStatus sliding(double friction, double direction) {
  return {true, false, std::copysign(friction, direction)};
}

/// A contact as a very stiff dashpot about `rest_force`. That keeps the forces unique where
/// contacts are redundant, and once `rest_force` is the true force, it does not yield at all.
struct ContactElement {
  /// Its answer to a velocity that is lacking.
  [[nodiscard]] ContactVector force_for(ContactVector lack) const {
    return status.force(stiffness * lack);
  }

  /// Among the near pairs of its configuration.
  std::size_t pair = 0;
  double stiffness = 0;
  ContactStatus status{};
  ContactVector rest_force{};
};

}  // namespace peanut::dynamics
