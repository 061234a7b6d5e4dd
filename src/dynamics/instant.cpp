#include "dynamics/instant.hpp"

#include <fmt/format.h>

#include "api/solution.hpp"
#include "stokes/field/compressed_field.hpp"

namespace peanut {
namespace {

constexpr int most_contact_iterations = 200;

/// Between input order and the tree's. The last row is not a disk's.
ModeRows reordered(const ModeRows& rows, const CircleTree& tree, bool into_tree) {
  if (rows.empty()) return {};
  std::vector<Index> sources(tree.leaf_count() + 1, tree.leaf_count());
  for (Index k = 0; k < tree.leaf_count(); ++k)
    sources[into_tree ? k : tree.original(k)] = into_tree ? tree.original(k) : k;
  std::vector<int> widths(sources.size());
  std::ranges::transform(sources, widths.begin(), [&](Index k) { return rows[k].width; });
  ModeRows result;
  result.reshape(make_layout(widths));
  for (std::size_t k = 0; k < sources.size(); ++k) copy_modes(rows[sources[k]], result[k]);
  return result;
}

std::vector<Motion> motions_of(const detail::Setup& setup, const Loading& loading,
                               const Outcome& outcome) {
  std::vector<Motion> motions = loading.problem.motions;
  motions.resize(setup.disks.size());
  for (Index k = 0; k < motions.size(); ++k) {
    if (!loading.held[k])
      motions[setup.geometry.tree().original(k)].velocity = to_vec(outcome.motions[k].linear);
  }
  return motions;
}

}  // namespace

InstantSolver::InstantSolver(const Problem& problem, const Schedule& schedule,
                             const Options& options)
    : problem_(&problem), schedule_(&schedule), options_(&options) {}

void InstantSolver::forget() {
  experience_ = {};
  modes_ = {};
  forces_.clear();
}

Problem InstantSolver::problem_at(const Snapshot& snapshot) const {
  Problem problem = *problem_;
  const std::size_t count = snapshot.disks.size();
  if (schedule_->loads) problem.loads = schedule_->loads(snapshot);
  if (problem.loads.size() != count && (schedule_->loads || !problem.loads.empty())) {
    throw InputError(fmt::format("there are {} loads for {} disks", problem.loads.size(), count));
  }
  problem.loads.resize(count);
  std::vector<double> turns = snapshot.angles;
  for (std::size_t i = 0; i < std::min(count, problem.squirmers.size()); ++i) {
    turns[i] -= std::exchange(problem.squirmers[i].angle, snapshot.angles[i]);
  }
  if (!problem.slip) return problem;
  problem.slip = [slip = problem.slip, turns](std::size_t disk, std::span<const double> angles) {
    std::vector<double> own(angles.begin(), angles.end());
    for (double& angle : own) angle -= turns[disk];
    std::vector<Vec2> values = slip(disk, own);
    for (Vec2& value : values) value = to_vec(to_complex(value) * std::polar(1.0, turns[disk]));
    return values;
  };
  return problem;
}

Solved InstantSolver::solve_warm(detail::Setup& setup, const Loading& loading, bool confirm) {
  experience_.guess = reordered(modes_, setup.geometry.tree(), true);
  experience_.confirm = confirm;
  Solved solved = climb(setup, loading, experience_, {options_->tolerance});
  modes_ = reordered(solved.state.modes, setup.geometry.tree(), false);
  ++solves_;
  return solved;
}

Instant InstantSolver::solve(const Snapshot& snapshot, bool confirm) {
  Options options = *options_;
  options.box = snapshot.box;
  if (options.progress) {
    options.progress = [report = options.progress, done = snapshot.time / schedule_->until](
                           std::string_view, double) { report("simulate", done); };
    options.progress({}, 0);
  }
  const auto setup = std::make_shared<detail::Setup>(snapshot.disks, options, panels_);
  const Problem applied = problem_at(snapshot);
  const double gap = snapshot.contact_time > 0 ? schedule_->contact_gap : 0;
  Contacts contacts(*setup, applied.held, gap, snapshot.contact_time, forces_);
  const double radius = setup->geometry.arrangement.smallest_radius * setup->unit();
  // A miss in speed shifts the resting gap by contact_time times as much.
  const double speed_tolerance =
      gap == 0 ? 0 : std::min(0.2 * options.tolerance, 2e-3 * gap) * radius / snapshot.contact_time;
  // Forces are settled with cheap solves, and only then is the result confirmed.
  bool confirming = confirm && gap == 0;
  for (int iteration = 1;; ++iteration) {
    Problem problem = applied;
    contacts.add_forces(problem.loads);
    const auto loading = std::make_shared<const Loading>(*setup, std::move(problem));
    Solved solved = solve_warm(*setup, *loading, confirming);
    // Without experience, every solve is confirmed.
    solved.as_experienced = solved.as_experienced || solved.report.converged;
    const bool gave_up = iteration > most_contact_iterations;
    if (!confirming && !gave_up) {
      if (!contacts.settle(motions_of(*setup, *loading, solved.outcome),
                           applied.background.gradient, speed_tolerance))
        continue;
      confirming = confirm;
      if (confirm) continue;
    }
    forces_ = contacts.forces();
    contacts.add_to(solved.outcome);
    Report report = std::move(solved.report);
    if (gave_up) {
      report.converged = false;
      report.notes.emplace_back("The contact forces did not settle.");
    }
    std::string fault = (confirming && !report.converged) || gave_up ? report.notes.back() : "";
    if (!confirming && !solved.as_experienced && fault.empty()) fault = "The iteration stagnated.";
    const double warm_error =
        solved.warm_error * speed_scale(setup->geometry, *loading, solved.outcome);
    std::vector<Load> contact_loads(gap == 0 ? 0 : snapshot.disks.size());
    contacts.add_forces(contact_loads);
    for (std::size_t i = 0; i < std::min(contact_loads.size(), applied.held.size()); ++i) {
      if (applied.held[i]) contact_loads[i] = {};
    }
    return {detail::Access::solution(
                std::make_shared<CompressedField>(setup, loading, std::move(solved)),
                std::move(report)),
            setup,
            loading->lone_speed,
            std::move(fault),
            warm_error,
            std::move(contact_loads)};
  }
}

}  // namespace peanut
