#pragma once

#include "numerics/dissection.hpp"
#include "stokes/basis/geometry.hpp"

namespace peanut::stokes {

/// What holds the network in place. A weak drag on every disk stands for the fluid at infinity, and
/// one disk of each connected group anchors what rounding would otherwise move.
class Ground {
 public:
  Ground() = default;
  /// `at_walls` are the disks that a gap joins to a wall, which then holds their group.
  Ground(const Geometry& geometry, const std::vector<bool>& held,
         std::span<const Dissection::Edge> edges, std::span<const Index> at_walls);

  [[nodiscard]] RigidLoad load(std::size_t disk, const RigidMotion& motion) const;

  /// The same without the anchors.
  [[nodiscard]] RigidLoad drag(std::size_t disk, const RigidMotion& motion) const;
  /// By disk, the drag of the rigid motion that balances `loads` on each pinned group. Its anchor
  /// would otherwise take it all. Zero elsewhere.
  [[nodiscard]] std::vector<RigidLoad> drift_loads(std::span<const RigidLoad> loads) const;

 private:
  struct Hold {
    Index leader = 0;
    /// One over the size of the group.
    double share = 0;
    /// The anchor's stiffness to a change of its stream function.
    double anchor = 0;
    /// The whole group: its anchor also resists motion, and a distant disk stops it turning.
    bool pinned = false;
    /// For that disk: across the line to the anchor, and as long as the root of the stiffness.
    Complex stay{};
  };

  const Geometry* geometry_ = nullptr;
  std::vector<Hold> holds_;
};

}  // namespace peanut::stokes
