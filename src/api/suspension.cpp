#include "peanut/suspension.hpp"

#include <fmt/format.h>

#include <utility>

#include "api/solution.hpp"
#include "paper/baseline.hpp"
#include "paper/scheme.hpp"
#include "peanut/errors.hpp"
#include "stokes/field/compressed_field.hpp"

namespace peanut {
namespace {

using namespace stokes;

Solution solve_for(const std::shared_ptr<const Setup>& setup, const Problem& problem, Goal goal) {
  const ThreadScope threads(setup->options.threads);
  Report report;
  std::shared_ptr<const Field> field;
  if (setup->options.method != Method::peanut) {
    field = paper::solve_baseline(setup, problem, report);
  } else {
    const auto loading = std::make_shared<const Loading>(*setup, problem);
    WarmStart cold;
    Solved solved = System(*setup, *loading, goal).solve(cold);
    report = std::move(solved.report);
    field = std::make_shared<CompressedField>(setup, loading, std::move(solved));
  }
  return detail::Access::solution(std::move(field), std::move(report));
}

/// From two solves to `tolerance`. `spent` sums up their work, and takes their own verdict.
Permeability invert_drag(const std::shared_ptr<const Setup>& setup, double tolerance,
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
  const ThreadScope threads(std::min(options.threads, most_threads));
  setup_ = std::make_shared<Setup>(disks, options, paper::scheme_for(options));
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
  Report spent;
  Permeability k = invert_drag(setup_, tolerance / stokes::speed::permeability_gain, spent);
  if (k.report.converged || !spent.converged) return k;
  return invert_drag(setup_,
                     spent.error_estimate * tolerance /
                         (stokes::speed::permeability_gain * k.report.error_estimate),
                     spent);
}

}  // namespace peanut
