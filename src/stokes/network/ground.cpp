#include "stokes/network/ground.hpp"

#include <map>

namespace peanut::stokes {

Ground::Ground(const Geometry& geometry, const std::vector<bool>& held,
               std::span<const Dissection::Edge> edges, std::span<const Index> at_walls)
    : geometry_(&geometry), holds_(geometry.size()) {
  struct Group {
    double size = 0;
    bool any_held = false;
    bool at_wall = false;
    Index anchor = 0;
    double stiffest = 0;
    double firmness = 1;
  };
  const std::vector<Index> leaders = group_leaders(geometry.size(), edges);
  std::vector<Group> groups(leaders.size());
  for (Index disk = 0; disk < leaders.size(); ++disk) {
    Group& group = groups[leaders[disk]];
    ++group.size;
    group.any_held = group.any_held || held[disk];
    group.anchor = leaders[disk];
  }
  for (const Index disk : at_walls) groups[leaders[disk]].at_wall = true;
  for (const PairFrame& pair : geometry.close.frames) {
    Group& group = groups[leaders[pair.disk(0)]];
    if (pair.flux_stiffness() <= group.stiffest) continue;
    group.anchor = pair.disk(0);
    group.stiffest = pair.flux_stiffness();
    group.firmness = std::min(group.stiffest, accuracy::safe_stiffness) / square(pair.radius(1));
  }
  for (Index disk = 0; disk < leaders.size(); ++disk) {
    const Group& group = groups[leaders[disk]];
    // A drifting group has a stream function that grows across it, and rounding with it.
    const bool drifts = !group.any_held && !group.at_wall && !geometry.arrangement.lattice;
    holds_[disk] = {leaders[disk], 1 / group.size,
                    disk == group.anchor && !group.at_wall ? group.firmness : 0,
                    drifts && group.stiffest > accuracy::safe_stiffness};
  }
  std::map<Index, std::pair<Index, Complex>> farthest;
  for (const PairFrame& pair : geometry.close.frames) {
    const Index disk = pair.disk(1);
    if (!holds_[disk].pinned || pair.flux_stiffness() <= accuracy::safe_stiffness) continue;
    const Complex arm =
        geometry.tree()[disk].center - geometry.tree()[groups[leaders[disk]].anchor].center;
    auto& best = farthest[leaders[disk]];
    if (length(arm) > length(best.second)) best = {disk, arm};
  }
  for (const auto& [leader, best] : farthest)
    holds_[best.first].stay =
        unit_i * std::sqrt(accuracy::safe_stiffness) * best.second / length(best.second);
}

RigidLoad Ground::drag(std::size_t disk, const RigidMotion& motion) const {
  return holds_[disk].share * RigidLoad{8 * pi * motion.linear,
                                        4 * pi * square(geometry_->radius(disk)) * motion.angular};
}

RigidLoad Ground::load(std::size_t disk, const RigidMotion& motion) const {
  const Hold& hold = holds_[disk];
  const double pin = hold.pinned && hold.anchor > 0 ? accuracy::safe_stiffness : 0;
  return drag(disk, motion) +
         RigidLoad{pin * motion.linear + dot(hold.stay, motion.linear) * hold.stay, 0,
                   hold.anchor * motion.stream};
}

std::vector<RigidLoad> Ground::drift_loads(std::span<const RigidLoad> loads) const {
  // About the leader's centre.
  struct Sums {
    RigidLoad load;
    Complex center;
    double turning = 0;
  };
  std::map<Index, Sums> groups;
  const auto arm = [&](Index disk) {
    return geometry_->tree()[disk].center - geometry_->tree()[holds_[disk].leader].center;
  };
  for (Index disk = 0; disk < loads.size(); ++disk) {
    const Hold& hold = holds_[disk];
    if (!hold.pinned) continue;
    Sums& sums = groups[hold.leader];
    sums.load += gather_load(loads[disk], arm(disk));
    sums.center += hold.share * arm(disk);
    sums.turning += gather_load(drag(disk, move_motion({0, 1}, arm(disk))), arm(disk)).angular;
  }
  std::vector<RigidLoad> drags(loads.size());
  for (Index disk = 0; disk < loads.size(); ++disk) {
    if (!holds_[disk].pinned) continue;
    const auto& [load, center, turning] = groups[holds_[disk].leader];
    const RigidMotion drift{
        load.linear / (8 * pi),
        gather_load(load, -center).angular / (turning - 8 * pi * length_squared(center))};
    drags[disk] = drag(disk, move_motion(drift, arm(disk) - center));
  }
  return drags;
}

}  // namespace peanut::stokes
