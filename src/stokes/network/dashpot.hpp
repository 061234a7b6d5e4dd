#pragma once

#include "dynamics/contact_element.hpp"
#include "plane/geometry/arrangement.hpp"
#include "stokes/modes/rigid.hpp"

namespace peanut::stokes {

/// A contact element in the network. Its velocities are those of side 1 less side 0, and its forces
/// act on side 1.
struct Dashpot : dynamics::ContactElement {
  [[nodiscard]] Complex velocity(int side, const RigidMotion& motion) const {
    if (side < sides.first_side()) return 0;
    return (2.0 * side - 1) * motion.linear * std::conj(normal) -
           unit_i * (motion.angular * arms[side]);
  }

  /// `motion` gives that of a disk.
  template <class MotionOf>
  [[nodiscard]] Complex velocity(const MotionOf& motion) const {
    return velocity(0, motion(sides.first)) + velocity(1, motion(sides.second));
  }

  [[nodiscard]] Complex velocity_in(std::span<const RigidMotion> motions) const {
    return velocity([&](Index disk) { return motions[disk]; });
  }

  /// The transpose of velocity().
  [[nodiscard]] RigidLoad load_on(int side, Complex force) const {
    if (side < sides.first_side()) return {};
    return {(2.0 * side - 1) * force * normal, -arms[side] * force.imag()};
  }

  void add_loads(Complex force, std::span<RigidLoad> loads) const {
    for (int side = 0; side < 2; ++side) loads[sides.disk(side)] += load_on(side, force);
  }

  /// What a force adds to the sum of the stresslets.
  [[nodiscard]] Complex stresslet(Complex force) const {
    return -(arms[0] + arms[1]) / 2 * force * normal * normal;
  }

  GapSides sides{};
  Complex normal{};
  /// From each centre to the middle of the gap.
  std::array<double, 2> arms{};
  /// The velocity that held disks, walls and the shear of the cell bring about.
  Complex imposed{};
};

}  // namespace peanut::stokes
