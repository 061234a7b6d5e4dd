#include <algorithm>

#include "numerics/scalar.hpp"
#include "sweep/errors.hpp"

namespace peanut::sweep {
namespace {

/// Over the largest expected value, or over `least` if that is more.
double relative_miss(std::span<const double> got, std::span<const double> expected, double least) {
  double miss = 0;
  for (std::size_t k = 0; k < got.size(); ++k) {
    if (!(std::abs(got[k] - expected[k]) <= miss)) miss = std::abs(got[k] - expected[k]);
    least = std::max(least, std::abs(expected[k]));
  }
  return miss == 0 ? 0 : miss / least;
}

std::array<double, 4> entries_of(const Conduction& solved) {
  const EffectiveConductivity k = solved.conductivity.value_or(EffectiveConductivity{});
  return {k.xx, k.xy, k.yx, k.yy};
}

Conduction conduct(const Case& problem, double tolerance) {
  Options options = problem.options;
  options.tolerance = tolerance;
  if (tolerance != problem.options.tolerance) options.network = Network::automatic;
  const Composite composite(problem.disks, problem.conductivities, options);
  return problem.electrodes ? composite.solve(*problem.electrodes) : composite.conductivity();
}

double conduction_error(const Case& problem, const Conduction& got, const Conduction& expected) {
  const Complex field = problem.electrodes ? to_complex(problem.electrodes->applied_field) : 1;
  double applied = 0;
  for (const auto& [center, radius] : problem.disks)
    applied = std::max({applied, length(field) * radius, std::abs(dot(field, to_complex(center)))});
  double voltage = applied;
  for (const double value : expected.voltages) voltage = std::max(voltage, std::abs(value));
  return std::max({relative_miss(got.voltages, expected.voltages, applied),
                   relative_miss(got.charges, expected.charges, 2e-4 * pi * voltage),
                   relative_miss(entries_of(got), entries_of(expected), 0)});
}

}  // namespace

Errors measure_conduction_errors(const Case& problem) {
  const double tolerance = problem.options.tolerance;
  const Conduction solved = conduct(problem, tolerance);
  Errors errors{solved.report};
  if (!solved.report.converged) return errors;
  errors.residual = std::ranges::max(solved.boundary_residuals());
  const double tighter = std::max(tolerance / 100, 1e-10);
  if (tighter >= tolerance / 5) return errors;
  if (const Conduction better = conduct(problem, tighter);
      better.report.error_estimate < tolerance / 5)
    errors.tighter = conduction_error(problem, solved, better);
  if (problem.electrodes) return errors;
  Case dual = problem;
  for (double& conductivity : dual.conductivities) conductivity = 1 / conductivity;
  const Conduction other = conduct(dual, tighter);
  std::array expected = entries_of(other);
  const double determinant = expected[0] * expected[3] - expected[1] * expected[2];
  // Inverting an anisotropic tensor magnifies its error.
  if (other.report.error_estimate * square(expected[0] + expected[3]) > tolerance / 2 * determinant)
    return errors;
  for (double& entry : expected) entry /= determinant;
  errors.reciprocity = relative_miss(entries_of(solved), expected, 0);
  return errors;
}

}  // namespace peanut::sweep
