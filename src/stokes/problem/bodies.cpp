#include "stokes/problem/bodies.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "peanut/errors.hpp"

namespace peanut::stokes {
namespace {

bool is_held(const Problem& problem, const BodyShape::Member& member) {
  return !problem.held.empty() && problem.held[member.disk];
}

void require_rigid_motion(const BodyShape& body, std::span<const Disk> disks,
                          const Problem& problem) {
  // A narrow gap would turn any more into a load.
  constexpr double rounding = 1e-9;
  const Gradient& gradient = problem.background.gradient;
  const Motion whole = body_motion(body, problem.motions, gradient);
  double speed = 0;
  double miss = 0;
  for (const auto& [disk, arm, shift] : body.members) {
    const auto& [velocity, spin] = problem.motions[disk];
    const Complex rigid = to_complex(whole.velocity) + unit_i * whole.angular_velocity * arm +
                          applied(gradient, shift);
    speed = std::max({speed, length(to_complex(velocity)), std::abs(spin) * disks[disk].radius});
    miss = std::max({miss, length(to_complex(velocity) - rigid),
                     std::abs(spin - whole.angular_velocity) * disks[disk].radius});
  }
  if (miss > rounding * speed)
    throw InputError(
        fmt::format("body {} is held with velocities that are not one rigid motion: they differ "
                    "from one by {:.2g}",
                    body.number, miss));
}

}  // namespace

Motion body_motion(const BodyShape& body, std::span<const Motion> motions,
                   const Gradient& gradient) {
  const auto& [disk, arm, shift] = body.members[0];
  const auto& [velocity, spin] = motions[disk];
  return {to_vec(to_complex(velocity) - applied(gradient, shift) - unit_i * spin * arm), spin};
}

void check_bodies(std::span<const BodyShape> bodies, std::span<const Disk> disks,
                  const Problem& problem, const Options& options) {
  for (const BodyShape& body : bodies) {
    const auto held = std::ranges::count_if(
        body.members, [&](const auto& member) { return is_held(problem, member); });
    if (held > 0 && held < std::ssize(body.members))
      throw InputError(
          fmt::format("body {} is partly held: {} of its {} disks are. Hold all or none",
                      body.number, held, body.members.size()));
    if (held > 0 && !problem.motions.empty()) require_rigid_motion(body, disks, problem);
    if (held == 0 && body.members.size() > 1 && options.network == Network::off)
      throw InputError("rigid bodies cannot be used with the network off");
  }
}

RigidBodies free_bodies(std::span<const BodyShape> bodies, const PlaneSetup& setup,
                        const Problem& problem) {
  const CircleTree& tree = setup.tree();
  std::vector<Index> leaves(bodies.empty() ? 0 : tree.leaf_count());
  for (Index leaf = 0; leaf < leaves.size(); ++leaf) leaves[tree.original(leaf)] = leaf;
  std::vector<RigidBodies::Members> free;
  for (const BodyShape& body : bodies) {
    if (body.members.size() == 1 || is_held(problem, body.members[0])) continue;
    RigidBodies::Members& members = free.emplace_back();
    for (const auto& [disk, arm, shift] : body.members)
      members.push_back({leaves[disk], arm / setup.unit(), tree[leaves[disk]].radius});
  }
  return {tree.leaf_count(), std::move(free)};
}

std::vector<Body> sum_bodies(std::span<const BodyShape> bodies, const Solution& solution,
                             const Gradient& gradient) {
  std::vector<Body> sums;
  for (const BodyShape& body : bodies) {
    RigidLoad load;
    Complex stresslet;
    for (const auto& [disk, arm, shift] : body.members) {
      const Complex force = to_complex(solution.loads[disk].force);
      load += gather_load({force, solution.loads[disk].torque}, arm);
      stresslet += Complex(solution.stresslets[disk].xx, solution.stresslets[disk].xy) +
                   moment_of(force, arm);
    }
    sums.push_back({body.number,
                    to_vec(body.center),
                    body_motion(body, solution.motions, gradient),
                    {to_vec(load.linear), load.angular},
                    {stresslet.real(), stresslet.imag()}});
  }
  return sums;
}

}  // namespace peanut::stokes
