#include "api/solution.hpp"

#include <fmt/format.h>

#include <utility>

#include "api/field_report.hpp"
#include "stokes/system/system.hpp"

namespace peanut {
using namespace stokes;

namespace detail {
namespace {

void add_notes(const Field& field, std::vector<std::string>& notes) {
  const Loading& loading = field.loading();
  const Geometry& geometry = field.geometry();
  if (!geometry.domain->is_unbounded() || loading.problem.net_force) return;
  Complex net;
  double total = 0;
  for (const RigidLoad& load : field.outcome().loads) {
    net += load.linear;
    total += length(load.linear);
  }
  for (const Complex force : field.outcome().contact_forces) total += length(force);
  const Complex force = net * geometry.options.viscosity;
  const double reference_length = geometry.reference_length();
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

}  // namespace

Solution Access::solution(std::shared_ptr<const Field> field, Report report) {
  const Geometry& geometry = field->geometry();
  const Loading& loading = field->loading();
  const Problem& problem = loading.problem;
  const Outcome& outcome = field->outcome();
  const double viscosity = geometry.options.viscosity;
  const std::size_t count = geometry.disks.size();
  Solution solution;
  solution.motions.resize(count);
  solution.loads = problem.loads;
  solution.loads.resize(count);
  solution.stresslets.resize(count);
  solution.joint_loads.resize(loading.shapes.empty() ? 0 : count);
  for (Index disk = 0; disk < count; ++disk) {
    const Index given = geometry.tree().original(disk);
    solution.motions[given] = loading.motion_in(outcome, disk);
    if (loading.is_bound(disk)) {
      const RigidLoad load = viscosity * outcome.loads[disk];
      const Load before = std::exchange(solution.loads[given],
                                        {to_vec(load.linear), load.angular * geometry.unit()});
      if (!loading.held[disk])
        solution.joint_loads[given] = {to_vec(load.linear - to_complex(before.force)),
                                       solution.loads[given].torque - before.torque};
    }
    const Complex stresslet = viscosity * geometry.unit() * outcome.stresslets[disk];
    solution.stresslets[given] = {stresslet.real(), stresslet.imag()};
  }
  geometry.domain->add_results(geometry, problem.background, outcome, solution);
  if (problem.net_force) solution.flow_at_infinity = to_vec(outcome.uniform_flow + loading.drift);
  solution.bodies = sum_bodies(loading.shapes, solution, problem.background.gradient);
  solution.report = std::move(report);
  solution.report.setup_seconds += geometry.seconds;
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
  const Geometry& geometry = field_->geometry();
  flow.report = field_report(report, field_->kept_residuals(), geometry.disks,
                             geometry.options.tolerance, flow_words);
  return flow;
}

std::vector<double> Solution::boundary_residuals() const { return field_->boundary_residuals(); }

}  // namespace peanut
