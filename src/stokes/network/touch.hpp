#pragma once

#include <array>
#include <span>

#include "plane/geometry/circle_tree.hpp"
#include "stokes/modes/rigid.hpp"

namespace peanut {

/// Which parts of a touch's relative velocity are held at zero.
struct Grip {
  bool closed = false;
  bool stuck = false;
  /// While it slides: the tangential force over the normal one.
  double drag = 0;

  bool operator==(const Grip&) const = default;

  [[nodiscard]] Complex held_part(Complex value) const {
    return {closed ? value.real() : 0, stuck ? value.imag() : 0};
  }
  /// The whole force that goes with one on the held parts.
  [[nodiscard]] Complex force(Complex held) const {
    return stuck ? held : held_part(held).real() * Complex(1, drag);
  }
};

/// Closed, with a force of friction that has the sign of `direction`.
inline Grip sliding(double friction, double direction) {
  return {true, false, std::copysign(friction, direction)};
}

/// Two disks in solid contact. Its velocities are those of side 1 less side 0, and its forces act
/// on side 1. Their real parts are along the normal, and their imaginary parts along the tangent.
/// At a wall both sides name the one disk, and side 0 takes no motion or load.
///
/// It is a very stiff dashpot about `rest_force`. That keeps the forces unique where contacts are
/// redundant, and once `rest_force` is the true force, it does not yield at all.
struct Touch {
  std::array<Index, 2> disks{};
  Complex normal;
  /// From each centre to the middle of the gap.
  std::array<double, 2> arms{};
  double stiffness = 0;
  /// The velocity that held disks, walls and the shear of the cell bring about.
  Complex imposed{};
  Grip grip{};
  Complex rest_force{};

  [[nodiscard]] bool at_wall() const { return disks[0] == disks[1]; }
  [[nodiscard]] Complex velocity(int side, const RigidMotion& motion) const {
    if (side == 0 && at_wall()) return 0;
    return (2.0 * side - 1) * motion.linear * std::conj(normal) -
           unit_i * (motion.angular * arms[side]);
  }
  /// `motion` gives that of a disk.
  template <class MotionOf>
  [[nodiscard]] Complex velocity(const MotionOf& motion) const {
    return velocity(0, motion(disks[0])) + velocity(1, motion(disks[1]));
  }
  [[nodiscard]] Complex velocity_in(std::span<const RigidMotion> motions) const {
    return velocity([&](Index disk) { return motions[disk]; });
  }

  /// The transpose of velocity().
  [[nodiscard]] RigidLoad load_on(int side, Complex force) const {
    if (side == 0 && at_wall()) return {};
    return {(2.0 * side - 1) * force * normal, -arms[side] * force.imag()};
  }
  void add_loads(Complex force, std::span<RigidLoad> loads) const {
    for (int side = 0; side < 2; ++side) loads[disks[side]] += load_on(side, force);
  }

  /// The dashpot's answer to a velocity that is lacking.
  [[nodiscard]] Complex force_for(Complex lack) const { return grip.force(stiffness * lack); }
  /// What a force adds to the sum of the stresslets.
  [[nodiscard]] Complex stresslet(Complex force) const {
    return -(arms[0] + arms[1]) / 2 * force * normal * normal;
  }
};

}  // namespace peanut
