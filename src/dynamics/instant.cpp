#include "dynamics/instant.hpp"

#include <fmt/format.h>

#include "api/solution.hpp"
#include "dynamics/shear.hpp"
#include "stokes/field/compressed_field.hpp"

namespace peanut {
namespace {

constexpr const char* unsettled = "The contact forces did not settle.";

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

/// Of a surface. Unlike other speeds, it does not grow with the distance from the origin.
double fastest_spin(const Snapshot& snapshot, const Coordinates& rates) {
  double speed = 0;
  for (std::size_t i = 0; i < rates.disks(); ++i)
    speed = std::max(speed, std::abs(rates.angle(i)) * snapshot.disks[i].radius);
  return speed;
}

Coordinates rates_of(const Contacts& contacts, const Outcome& outcome) {
  const detail::Setup& setup = contacts.around().setup();
  Coordinates rates(setup.disks.size());
  for (Index disk = 0; disk < rates.disks(); ++disk) {
    const Motion motion = motion_in(setup, contacts.loading(), outcome, disk);
    rates.move(setup.geometry.tree().original(disk), to_complex(motion.velocity),
               motion.angular_velocity);
  }
  rates.strain() = shear_rate_of(contacts.loading().problem.background, setup.options.walls);
  return rates;
}

}  // namespace

struct InstantSolver::Posed {
  std::shared_ptr<detail::Setup> setup;
  std::shared_ptr<const Loading> loading;
  Contacts contacts;
};

Coordinates coordinates_of(const Snapshot& snapshot) {
  Coordinates places(snapshot.disks.size());
  for (std::size_t i = 0; i < places.disks(); ++i)
    places.move(i, to_complex(snapshot.disks[i].center), snapshot.angles[i]);
  places.strain() = snapshot.strain;
  return places;
}

InstantSolver::InstantSolver(const RigidShapes& shapes, const Problem& problem,
                             const Schedule& schedule, const Options& options)
    : shapes_(&shapes), problem_(&problem), schedule_(&schedule), options_(&options) {}

Problem InstantSolver::problem_at(const Snapshot& snapshot) const {
  Problem problem = *problem_;
  const std::size_t count = snapshot.disks.size();
  if (schedule_->loads) problem.loads = schedule_->loads(snapshot);
  if (problem.loads.size() != count && (schedule_->loads || !problem.loads.empty())) {
    throw InputError(fmt::format("there are {} loads for {} disks", problem.loads.size(), count));
  }
  problem.loads.resize(count);
  shapes_->turn_held(snapshot, problem.motions);
  problem.background = background_at(snapshot.time, problem.background, *schedule_);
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

InstantSolver::Posed InstantSolver::pose(const Snapshot& snapshot, const Foresight& foresight,
                                         Geometry::Use use) const {
  Options options = *options_;
  options.box = snapshot.box;
  if (options.progress) {
    options.progress = [report = options.progress, done = snapshot.time / schedule_->until](
                           std::string_view, double) { report("simulate", done); };
    options.progress({}, 0);
  }
  const auto setup = std::make_shared<detail::Setup>(snapshot.disks, options, panels_, use);
  const auto loading = std::make_shared<const Loading>(*setup, problem_at(snapshot), true);
  return {setup, loading,
          Contacts({setup, *loading, *shapes_, coordinates_of(snapshot), schedule_->contact_gap},
                   loading, schedule_->friction, foresight)};
}

Instant InstantSolver::solve_frame(const Snapshot& snapshot, const Foresight& foresight) {
  Posed posed = pose(snapshot, foresight);
  modes_ = {};
  Experience experience;
  const double slack = 0.3 * options_->tolerance * posed.loading->pressing_speed();
  return solve(std::move(posed), experience, {options_->tolerance}, slack);
}

Instant InstantSolver::solve_step(const Snapshot& snapshot, const Foresight& foresight,
                                  double allowed, double slack, Trust& trust) {
  constexpr int solves_on_trust = 40;
  Posed posed = pose(snapshot, foresight);
  const double lone = posed.loading->lone_speed;
  const double pace = std::max(lone, 0.2 * fastest_spin(snapshot, *foresight.rates));
  allowed = std::clamp(allowed, 0.03 * options_->tolerance * lone,
                       std::min(100 * options_->tolerance, 0.1) * pace);
  const double error = lone > 0 ? allowed / lone : 1;
  const bool is_checked = --trust.solves_left < 0 || trust.level == 0 || error < trust.error / 3;
  Experience experience{.confirm = is_checked};
  if (!is_checked) {
    experience.level = trust.level;
    // With the network, the error is about the residual. Any more shows in the step's own error.
    const double share =
        options_->network == Network::off
            ? trust.residual
            : std::max(1.0, std::sqrt(static_cast<double>(snapshot.disks.size()) / 500));
    experience.residual = share * std::min(error, 10 * trust.error);
  }
  Instant instant =
      solve(std::move(posed), experience, {std::max(error, 1e-10), Goal::Results::motions},
            std::max(slack, allowed));
  if (is_checked) trust = {experience.level, experience.residual / error, error, solves_on_trust};
  if (is_checked || instant.fault.empty()) return instant;
  // Only a check can tell whether that matters.
  trust.solves_left = 0;
  return solve_step(snapshot, foresight, allowed, slack, trust);
}

Instant InstantSolver::estimate(const Snapshot& snapshot, const Foresight& foresight) const {
  Contacts contacts = pose(snapshot, foresight, Geometry::Use::network).contacts;
  Coordinates rates = rates_of(contacts, contacts.solve_by_network(options_->tolerance));
  const double speed = contacts.loading().lone_speed;
  const bool is_settled = contacts.ending() == Settlement::Ending::settled;
  return {{}, std::move(rates), std::move(contacts), speed, is_settled ? "" : unsettled};
}

Coordinates InstantSolver::estimate(const Instant& solved) const {
  Contacts contacts = solved.contacts;
  return rates_of(contacts, contacts.solve_by_network(options_->tolerance));
}

Instant InstantSolver::solve(Posed&& posed, Experience& experience, Goal goal, double slack) {
  constexpr int most_rounds = 20;
  auto& [setup, loading, contacts] = posed;
  const CircleTree& tree = setup->geometry.tree();
  experience.guess = reordered(modes_, tree, true);
  experience.speed = std::exchange(last_speed_, loading->lone_speed);
  for (int round = 1;; ++round) {
    Solved solved = climb(*setup, *loading, experience, goal, contacts.network());
    ++solves_;
    experience.guess = as_guess(setup->geometry, *loading, solved.state, solved.outcome);
    const bool stands = contacts.settle(solved.outcome, options_->tolerance) <= slack;
    if (!stands && round < most_rounds && contacts.ending() != Settlement::Ending::jammed) continue;

    modes_ = reordered(experience.guess, tree, false);
    Report report = std::move(solved.report);
    std::string fault = experience.confirm
                            ? (report.converged ? "" : report.notes.back())
                            : (solved.as_experienced ? "" : "The iteration stagnated.");
    if (!stands || contacts.ending() != Settlement::Ending::settled) {
      report.converged = false;
      fault = report.notes.emplace_back(unsettled);
    }
    Coordinates rates = rates_of(contacts, solved.outcome);
    Solution solution = detail::Access::solution(
        std::make_shared<CompressedField>(setup, loading, std::move(solved)), std::move(report));
    return {std::move(solution), std::move(rates), std::move(contacts), loading->lone_speed,
            std::move(fault)};
  }
}

}  // namespace peanut
