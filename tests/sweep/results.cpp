#include "sweep/results.hpp"

namespace peanut::sweep {
namespace {

Complex traceless(const Stress& stress) { return {stress.xx, stress.xy}; }

}  // namespace

Results results_of_disks(std::span<const Motion> motions, std::span<const Load> loads,
                         std::span<const Stress> stresslets) {
  Results results;
  for (std::size_t i = 0; i < motions.size(); ++i) {
    results["velocity"].push_back(to_complex(motions[i].velocity));
    results["spin"].emplace_back(motions[i].angular_velocity);
    results["force"].push_back(to_complex(loads[i].force));
    results["torque"].emplace_back(loads[i].torque);
    results["stresslet"].push_back(traceless(stresslets[i]));
  }
  return results;
}

Results results_of(const Solution& solution) {
  Results results = results_of_disks(solution.motions, solution.loads, solution.stresslets);
  results["flow_at_infinity"] = {to_complex(solution.flow_at_infinity)};
  for (const Body& body : solution.bodies)
    results["body_stresslet"].push_back(traceless(body.stresslet));
  if (const auto& bulk = solution.bulk) {
    results["bulk_stress"] = {traceless(bulk->stress)};
    results["pressure_gradient"] = {to_complex(bulk->pressure_gradient)};
  }
  if (const auto& channel = solution.channel) {
    results["wall_stress"] = {channel->wall_stress[0], channel->wall_stress[1]};
    results["mean_velocity"] = {channel->mean_velocity};
    results["pressure_gradient"] = {channel->pressure_gradient};
  }
  if (solution.container_torque) results["container_torque"] = {*solution.container_torque};
  return results;
}

Results results_of(const Flow& flow) {
  Results results{{"pressure", {flow.pressure.begin(), flow.pressure.end()}},
                  {"vorticity", {flow.vorticity.begin(), flow.vorticity.end()}}};
  for (const Vec2 velocity : flow.velocity) results["flow"].push_back(to_complex(velocity));
  return results;
}

Results results_of(const Conduction& conduction) {
  Results results{{"voltage", {conduction.voltages.begin(), conduction.voltages.end()}},
                  {"charge", {conduction.charges.begin(), conduction.charges.end()}}};
  if (const auto& k = conduction.conductivity)
    results["conductivity"] = {k->xx, k->xy, k->yx, k->yy};
  return results;
}

}  // namespace peanut::sweep
