#pragma once

#include <vector>

#include "stokes/modes/rigid.hpp"

namespace peanut::stokes {

/// The free bodies of several disks, in the geometry's order and units. A member's motion is
/// prescribed, as a held disk's is, but only up to a rigid motion of its body.
class RigidBodies {
 public:
  struct Member {
    Index disk;
    /// From the mean of the body's centres.
    Complex arm;
    double radius;

    bool operator==(const Member&) const = default;
  };
  using Members = std::vector<Member>;

  RigidBodies() = default;
  /// The arms may start from any point.
  RigidBodies(std::size_t disks, std::vector<Members> bodies);

  bool operator==(const RigidBodies&) const = default;
  [[nodiscard]] bool empty() const { return bodies_.empty(); }
  [[nodiscard]] const std::vector<Members>& members() const { return bodies_; }
  [[nodiscard]] bool binds(std::size_t disk) const { return !empty() && body_of_[disk] >= 0; }
  [[nodiscard]] bool join(Index first, Index second) const {
    return binds(first) && body_of_[first] == body_of_[second];
  }
  /// The same, unless at that offset the second disk belongs to a periodic image of the body.
  [[nodiscard]] bool join_at(Index first, Index second, Complex offset) const {
    return join(first, second) &&
           length(arms_[second] - arms_[first] - offset) < length(offset) / 8;
  }

  /// The rigid motion that the members' surfaces come nearest to. `motion` gives that of a member.
  template <class MotionOf>
  static RigidMotion fit(const Members& body, const MotionOf& motion) {
    RigidMotion sum;
    for (const Member& member : body) {
      const RigidMotion own = motion(member);
      sum += {own.linear, cross(member.arm, own.linear) + square(member.radius) * own.angular};
    }
    return {sum.linear / static_cast<double>(body.size()), sum.angular / inertia(body)};
  }
  /// A member's part in its body's motion.
  static RigidMotion motion_at(const Member& member, const RigidMotion& whole) {
    return {whole.linear + unit_i * whole.angular * member.arm, whole.angular};
  }
  /// Gives the members' `motions`, which are by disk, those of their body's fit.
  void make_rigid(std::span<RigidMotion> motions) const;
  /// Adds a body's load to its members' `loads`, as evenly as it goes.
  static void spread(const Members& body, const RigidLoad& whole, std::span<RigidLoad> loads);

 private:
  static double inertia(const Members& body);

  std::vector<Members> bodies_;
  /// These two are by disk.
  std::vector<int> body_of_;
  std::vector<Complex> arms_;
};

}  // namespace peanut::stokes
