#include "peanut/suspension.hpp"

#include <fmt/format.h>

#include <utility>

#include "api/solution.hpp"
#include "control/error_estimate.hpp"
#include "paper/baseline.hpp"
#include "peanut/errors.hpp"
#include "stokes/field/compressed_field.hpp"

namespace peanut {
namespace {

/// A baseline has no error control of its own, so the main method measures its error.
Solution solve_checked_baseline(const std::shared_ptr<detail::Setup>& setup,
                                const Problem& problem) {
  Report report;
  auto field = solve_baseline(setup, std::make_shared<const Loading>(*setup, problem), report);
  Options options = setup->options;
  options.method = Method::peanut;
  options.expert = {};
  options.network = Network::automatic;
  options.tolerance = std::max(1e-10, options.tolerance / 10);
  detail::Setup main(setup->disks, options);
  const Loading loading(main, problem);
  Experience experience;
  const Solved check = climb(main, loading, experience, {options.tolerance});
  report.error_estimate = check.report.error_estimate +
                          difference(main.geometry, loading, field->outcome(), check.outcome);
  const double tolerance = setup->options.tolerance;
  const double residual = largest_size(field->boundary_residuals());
  if (!(report.error_estimate <= tolerance && boundary_holds(residual, tolerance))) {
    report.notes.push_back(
        fmt::format("The results differ by {:.1e} from those of the main method, and the flow "
                    "misses the surfaces by {:.1e}.",
                    report.error_estimate, residual));
  }
  if (!boundary_holds(residual, tolerance))
    report.error_estimate = std::max(report.error_estimate, residual);
  report.converged = report.error_estimate <= tolerance;
  report.close_pairs = setup->geometry.close.frames.size();
  return detail::Access::solution(std::move(field), std::move(report));
}

Solution solve_for(const std::shared_ptr<detail::Setup>& setup, const Problem& problem, Goal goal) {
  const ThreadScope threads(setup->options.threads);
  if (setup->options.method != Method::peanut) return solve_checked_baseline(setup, problem);
  const auto loading = std::make_shared<const Loading>(*setup, problem);
  Experience experience;
  Solved solved = climb(*setup, *loading, experience, goal);
  Report report = std::move(solved.report);
  return detail::Access::solution(
      std::make_shared<CompressedField>(setup, loading, std::move(solved)), std::move(report));
}

/// From two solves to `tolerance`. `spent` sums up their work, and takes their own verdict.
Permeability invert_drag(const std::shared_ptr<detail::Setup>& setup, double tolerance,
                         Report& spent) {
  // Column j of the inverse of k is the pressure gradient of a unit mean velocity along j.
  std::array<Complex, 2> drag;
  std::array<double, 2> errors{};
  spent.converged = true;
  spent.error_estimate = 0;
  for (int j = 0; j < 2; ++j) {
    const Problem problem{.held = std::vector<bool>(setup->disks.size(), true),
                          .background = {.velocity = j == 0 ? Vec2{1, 0} : Vec2{0, 1}}};
    const Solution solution = solve_for(setup, problem, {tolerance, Goal::Results::drag});
    drag[j] =
        -to_complex(solution.bulk.value_or(Bulk{}).pressure_gradient) / setup->options.viscosity;
    errors[j] = solution.report.error_estimate * std::abs(drag[j]);
    const Report before = std::exchange(spent, solution.report);
    spent.converged = spent.converged && before.converged;
    spent.error_estimate = std::max(spent.error_estimate, before.error_estimate);
    if (spent.notes.empty()) spent.notes = before.notes;
    spent.iterations += before.iterations;
    spent.setup_seconds += before.setup_seconds;
    spent.solve_seconds += before.solve_seconds;
  }
  const double determinant = cross(drag[0], drag[1]);
  Permeability k{drag[1].imag() / determinant, -drag[1].real() / determinant,
                 -drag[0].imag() / determinant, drag[0].real() / determinant, spent};
  // An error d in the drag changes k by k d k.
  k.report.error_estimate = std::max(errors[0] * std::abs(k.xx) + errors[1] * std::abs(k.yx),
                                     errors[0] * std::abs(k.xy) + errors[1] * std::abs(k.yy));
  k.report.converged = k.report.error_estimate <= setup->options.tolerance;
  if (k.report.converged && !spent.converged) k.report.notes.clear();
  if (!k.report.converged) {
    k.report.notes.push_back(
        fmt::format("The permeability has an estimated error of {:.1e}.", k.report.error_estimate));
  }
  return k;
}

}  // namespace

Suspension::Suspension(std::span<const Disk> disks, const Options& options) {
  const ThreadScope threads(std::min(options.threads, detail::most_threads));
  setup_ = std::make_shared<detail::Setup>(disks, options);
}

std::size_t Suspension::size() const { return setup_->disks.size(); }

Solution Suspension::mobility(std::span<const Load> loads, const Background& background) const {
  return solve({.loads = {loads.begin(), loads.end()}, .background = background});
}

Solution Suspension::resistance(std::span<const Motion> motions,
                                const Background& background) const {
  return solve({.motions = {motions.begin(), motions.end()},
                .held = std::vector<bool>(size(), true),
                .background = background});
}

Solution Suspension::solve(const Problem& problem) const {
  return solve_for(setup_, problem, {setup_->options.tolerance});
}

Permeability Suspension::permeability() const {
  if (!setup_->options.box) throw InputError("the permeability needs a periodic cell");
  const double tolerance = setup_->options.tolerance;
  // Inverting the drag magnifies its error a little in a random packing, and much in a layered one.
  constexpr double usual_gain = 1.5;
  Report spent;
  Permeability k = invert_drag(setup_, tolerance / usual_gain, spent);
  if (k.report.converged || !spent.converged) return k;
  return invert_drag(
      setup_, spent.error_estimate * tolerance / (usual_gain * k.report.error_estimate), spent);
}

}  // namespace peanut
