#include "dynamics/model.hpp"

#include "stokes/system/linear_system.hpp"

namespace peanut {

Outcome solve_network(const Geometry& geometry, const Loading& loading,
                      const ContactNetwork& network) {
  std::vector<int> widths(geometry.size() + 1, 2 * lane_block);
  widths.back() = round_up(static_cast<int>(network.touches().size()) + 1, lane_block);
  ModeRows wanted(make_layout(widths));
  const std::vector<RigidMotion> data = loading.free_parts();
  for (Index disk = 0; disk < geometry.size(); ++disk) loading.add_modes(disk, wanted[disk]);
  loading.clear_free_motions(*wanted.layout(), wanted.data());
  if (geometry.is_channel())
    wanted[geometry.size()].set(
        0, tail_scale(geometry) * loading.drive.rough_velocity(geometry, &network));
  int mode = 0;
  for (const Touch& touch : network.touches()) {
    wanted[geometry.size()].set(++mode, touch.velocity([&](Index disk) {
      return loading.rigid_part(disk);
    }) - touch.imposed + touch.rest_force / touch.stiffness);
  }
  Strengths strengths(geometry);
  strengths.motions.resize(geometry.size());
  Preconditioner(geometry, loading.held, &network, wanted.layout(), {})
      .respond(wanted.data(), loading.loads, strengths);
  Outcome outcome{{}, loading.loads, std::vector<Complex>(geometry.size()), {}, strengths.touches};
  for (Index disk = 0; disk < geometry.size(); ++disk) {
    const RigidMotion motion = strengths.motions[disk] - data[disk];
    outcome.motions.push_back({motion.linear, motion.angular});
  }
  return outcome;
}

}  // namespace peanut
