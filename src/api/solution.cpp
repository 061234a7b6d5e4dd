#include "api/solution.hpp"

#include <fmt/format.h>

#include <utility>

#include "api/field_report.hpp"

namespace peanut {
namespace detail {
namespace {

void add_notes(const Field& field, std::vector<std::string>& notes) {
  const Loading& loading = field.loading();
  const Setup& setup = field.setup();
  if (setup.options.box || setup.geometry.has_walls() || loading.problem.net_force) return;
  Complex net;
  double total = 0;
  for (const RigidLoad& load : field.outcome().loads) {
    net += load.linear;
    total += length(load.linear);
  }
  for (const Complex touch : field.outcome().touches) total += length(touch);
  const Complex force = net * setup.options.viscosity;
  const double reference_length = std::exp(setup.log_length) * setup.unit();
  if (!loading.any_held && length(net) > 1e-9 * total) {
    notes.push_back(fmt::format(
        "The forces sum to {:.3g},{:.3g}, not zero, so only relative velocities are physical "
        "(Stokes' paradox). The common velocity follows from the reference length, {:.6g}.",
        force.real(), force.imag(), reference_length));
  }
  // Elsewhere the net force is about 4 pi times a speed, over a logarithm of order one.
  constexpr double amplification = 30;
  if (!loading.any_free && length(net) > amplification * 4 * pi * loading.imposed_speed) {
    notes.push_back(fmt::format(
        "The net force {:.3g},{:.3g} is large because this geometry is near the singular case for "
        "the reference length {:.6g}. Prescribe the net force, or change the reference length.",
        force.real(), force.imag(), reference_length));
  }
}

Bulk bulk_of(const Field& field, const Box& box, Complex stresslet) {
  const Complex fluid =
      2 * field.setup().options.viscosity * strain_of(field.loading().problem.background.gradient);
  const Complex stress = fluid + stresslet / (box.lx * box.ly);
  Bulk bulk{to_vec(field.mean_pressure_gradient()), {stress.real(), stress.imag()}, {}};
  if (fluid != 0.0)
    bulk.effective_viscosity = dot(stress, fluid / std::abs(fluid)) / std::abs(fluid);
  return bulk;
}

}  // namespace

Solution Access::solution(std::shared_ptr<const Field> field, Report report) {
  const Setup& setup = field->setup();
  const Problem& problem = field->loading().problem;
  const Outcome& outcome = field->outcome();
  const double viscosity = setup.options.viscosity;
  const std::size_t count = setup.disks.size();
  Solution solution;
  solution.motions.resize(count);
  solution.loads = problem.loads;
  solution.loads.resize(count);
  solution.stresslets.resize(count);
  solution.joint_loads.resize(field->loading().bodies.empty() ? 0 : count);
  for (Index disk = 0; disk < count; ++disk) {
    const Index given = setup.geometry.tree().original(disk);
    solution.motions[given] = field->motion(disk);
    if (field->loading().is_bound(disk)) {
      const RigidLoad load = viscosity * outcome.loads[disk];
      const Load before =
          std::exchange(solution.loads[given], {to_vec(load.linear), load.angular * setup.unit()});
      if (!field->loading().held[disk])
        solution.joint_loads[given] = {to_vec(load.linear - to_complex(before.force)),
                                       solution.loads[given].torque - before.torque};
    }
    const Complex stresslet = viscosity * setup.unit() * outcome.stresslets[disk];
    solution.stresslets[given] = {stresslet.real(), stresslet.imag()};
  }
  if (setup.geometry.is_channel()) {
    ChannelFlow& flow =
        solution.channel.emplace(channel_flow(setup.geometry, field->loading(), outcome));
    for (double& stress : flow.wall_stress) stress *= viscosity / setup.unit();
    flow.pressure_gradient = field->mean_pressure_gradient().real();
  }
  if (std::holds_alternative<Container>(setup.options.walls))
    solution.container_torque =
        viscosity * setup.unit() * container_torque(setup.geometry, outcome);
  if (problem.net_force)
    solution.flow_at_infinity = to_vec(outcome.uniform_flow + field->loading().drift);
  if (setup.options.box)
    solution.bulk =
        bulk_of(*field, *setup.options.box, viscosity * setup.unit() * total_stresslet(outcome));
  solution.bodies = sum_bodies(field->loading().bodies, solution, problem.background.gradient);
  solution.report = std::move(report);
  solution.report.setup_seconds += setup.geometry_seconds;
  // What missed the tolerance stays last.
  std::vector<std::string> notes;
  add_notes(*field, notes);
  solution.report.notes.insert(solution.report.notes.begin(), notes.begin(), notes.end());
  solution.field_ = std::move(field);
  return solution;
}

}  // namespace detail

Flow Solution::flow_at(std::span<const Vec2> points) const {
  Flow flow = field_->flow_at(points);
  const detail::Setup& setup = field_->setup();
  flow.report =
      field_report(report, field_->kept_residuals(), setup.disks, setup.options.tolerance);
  return flow;
}

std::vector<double> Solution::boundary_residuals() const { return field_->boundary_residuals(); }

}  // namespace peanut
