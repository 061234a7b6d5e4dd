#include "peanut/suspension.hpp"

#include <utility>

#include "api/solution.hpp"
#include "baseline/baseline.hpp"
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
  options.expert = {};
  options.network = Network::automatic;
  options.tolerance = std::max(1e-10, options.tolerance / 10);
  detail::Setup main(setup->disks, options);
  const Loading loading(main, problem);
  Experience experience;
  const Solved check = climb(main, loading, experience);
  report.error_estimate = check.report.error_estimate +
                          difference(main.geometry, loading, field->outcome(), check.outcome);
  report.converged = report.error_estimate <= setup->options.tolerance;
  report.close_pairs = setup->geometry.close.frames.size();
  return detail::Access::solution(std::move(field), std::move(report));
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
  const ThreadScope threads(setup_->options.threads);
  if (setup_->options.method != Method::peanut) return solve_checked_baseline(setup_, problem);
  const auto loading = std::make_shared<const Loading>(*setup_, problem);
  Experience experience;
  Solved solved = climb(*setup_, *loading, experience);
  Report report = std::move(solved.report);
  return detail::Access::solution(
      std::make_shared<CompressedField>(setup_, loading, std::move(solved)), std::move(report));
}

Permeability Suspension::permeability() const {
  if (!setup_->options.box) throw InputError("the permeability needs a periodic cell");
  // Column j of the inverse of k is the pressure gradient of a unit mean velocity along j.
  std::array<Complex, 2> drag;
  Report total{.converged = true};
  for (int j = 0; j < 2; ++j) {
    const Solution solution = resistance({}, {.velocity = j == 0 ? Vec2{1, 0} : Vec2{0, 1}});
    drag[j] =
        -to_complex(solution.bulk.value_or(Bulk{}).pressure_gradient) / setup_->options.viscosity;
    const Report before = std::exchange(total, solution.report);
    total.converged = total.converged && before.converged;
    total.error_estimate = std::max(total.error_estimate, before.error_estimate);
    total.iterations += before.iterations;
    total.setup_seconds += before.setup_seconds;
    total.solve_seconds += before.solve_seconds;
  }
  const double determinant = cross(drag[0], drag[1]);
  return {drag[1].imag() / determinant, -drag[1].real() / determinant,
          -drag[0].imag() / determinant, drag[0].real() / determinant, total};
}

}  // namespace peanut
