#include "sweep/trial.hpp"

#include <limits>

#include "sweep/surfaces.hpp"

namespace peanut::sweep {
namespace {

// A reference tells only if its own error is below this share of the bound.
constexpr double reference_share = 0.2;
constexpr double tightest_tolerance = 1e-10;

struct Answer {
  Report report{};
  Results results;
  Report field_report{};
  Results field{};
  double surface_miss = 0;
  /// At the points, moved by rounding.
  Results moved_field{};
};

/// The probes, and then each again, moved by a few units in the last place of the case's extent.
std::vector<Vec2> points_of(const Case& problem, bool with_moved) {
  std::vector<Vec2> points;
  double extent = 0;
  for (const Probe& probe : problem.probes)
    extent = std::max(extent, length(to_complex(points.emplace_back(probe.point))));
  const Complex step = std::numeric_limits<double>::epsilon() * extent * Complex(4, 2);
  for (std::size_t k = 0; with_moved && k < problem.probes.size(); ++k)
    points.push_back(to_vec(to_complex(problem.probes[k].point) + step));
  return points;
}

/// `wanted` is the estimate that makes it usable. A reference's is above its own tolerance.
Answer solve(const Case& problem, double wanted) {
  const bool is_reference = wanted != problem.options.tolerance;
  if (problem.conducts()) {
    const Composite composite(problem.disks, problem.conductivities, problem.options);
    const Conduction solved =
        problem.electrodes ? composite.solve(*problem.electrodes) : composite.conductivity();
    const PotentialField at = solved.field_at(points_of(problem, false));
    return {solved.report,
            results_of(solved),
            at.report,
            {{"potential", {at.potential.begin(), at.potential.end()}}}};
  }
  const Solution solved = Suspension(problem.disks, problem.options).solve(problem.problem);
  // Its flow would cost far more than the solve, and not be used.
  if (!(solved.report.error_estimate <= wanted)) return {solved.report, {}, solved.report};
  const Flow flow = solved.flow_at(points_of(problem, !is_reference));
  Answer answer{solved.report, results_of(solved), flow.report, results_of(flow),
                is_reference ? 0 : surface_miss(problem, solved)};
  const auto count = std::ssize(problem.probes);
  answer.moved_field = {{"pressure", {flow.pressure.begin() + count, flow.pressure.end()}}};
  for (auto& [name, values] : answer.field) values.resize(count);
  return answer;
}

/// The first solve, two digits tighter or else one, that is good enough to judge the case.
std::optional<Answer> solve_tighter(Case problem) {
  const double tolerance = problem.options.tolerance;
  problem.options.network = Network::automatic;
  for (const double share : {0.01, 0.1}) {
    problem.options.tolerance = std::max(share * tolerance, tightest_tolerance);
    const double wanted = reference_share * tolerance;
    // A solve that repeats the case's own would agree whatever its error.
    if (problem.options.tolerance >= wanted) return {};
    if (Answer answer = solve(problem, wanted); answer.report.error_estimate <= wanted)
      return answer;
  }
  return {};
}

/// That of the results which `part` names.
Error error_in(const Case& problem, const Answer& answer, const Results& part, Results expected) {
  Results all = answer.results;
  all.insert(answer.field.begin(), answer.field.end());
  std::erase_if(expected, [&](const auto& entry) { return !part.contains(entry.first); });
  return error_of(problem, all, expected);
}

void ask_oracle(const Case& problem, const Answer& answer, Oracle& oracle, Trial& trial) {
  if (!Oracle::knows(problem)) return;
  trial.comparisons["oracle"] = trial.comparisons["oracle_field"] = {};
  const std::vector<Results> found = oracle.solve(problem);
  if (found.empty()) return;
  const Answer lower{.results = found[0]};
  const auto compare = [&](std::string_view reference, const Results& part) {
    const auto is_found = [&](const auto& entry) { return found[1].contains(entry.first); };
    if (std::ranges::none_of(part, is_found)) return;
    std::optional<Error>& error = trial.comparisons[reference];
    if (error_in(problem, lower, part, found[1]).of_bound < reference_share)
      error = error_in(problem, answer, part, found[1]);
  };
  compare("oracle", answer.results);
  if (answer.field_report.converged) compare("oracle_field", answer.field);
}

/// The work of each solve's loads on the other's motions is the same. Returns the least error of
/// the two solves that could explain the difference.
std::optional<Error> reciprocity_error(const Case& problem, const Results& first) {
  Case other = problem;
  other.problem = problem.reciprocal.value();
  const Solution solved = Suspension(other.disks, other.options).solve(other.problem);
  if (!solved.report.converged) return {};
  const Results second = results_of(solved);
  const std::array scales{scales_of(problem, first), scales_of(other, second)};
  double difference = 0;
  double allowed = 0;
  for (const int k : {0, 1}) {
    const Results& loads = k == 0 ? first : second;
    const Results& motions = k == 0 ? second : first;
    for (std::size_t i = 0; i < problem.disks.size(); ++i) {
      const Complex force = loads.at("force")[i];
      const Complex velocity = motions.at("velocity")[i];
      const double torque = loads.at("torque")[i].real();
      const double spin = motions.at("spin")[i].real();
      const double radius = problem.disks[i].radius;
      difference += (1 - 2 * k) * (dot(force, velocity) + torque * spin);
      const bool is_held = problem.problem.held[i];
      // A joint's load is a result too.
      if (is_held || (!problem.problem.bodies.empty() && problem.problem.bodies[i] >= 0))
        allowed += scales[k].at("force") * (length(velocity) + std::abs(spin) * radius);
      if (!is_held)
        allowed += scales[1 - k].at("velocity") * (length(force) + std::abs(torque) / radius);
    }
  }
  Error error;
  error.raise(std::abs(difference) / (allowed * problem.options.tolerance), "work");
  return error;
}

/// Inverting every conductivity turns the tensor K into K / det K.
std::optional<Error> duality_error(const Case& problem, const Results& results) {
  const double tolerance = problem.options.tolerance;
  Options options = problem.options;
  options.network = Network::automatic;
  options.tolerance = std::max(tolerance / 100, tightest_tolerance);
  std::vector<double> inverses = problem.conductivities;
  for (double& conductivity : inverses) conductivity = 1 / conductivity;
  const Conduction dual = Composite(problem.disks, inverses, options).conductivity();
  std::vector<Complex> k = results_of(dual).at("conductivity");
  const double determinant = (k[0] * k[3] - k[1] * k[2]).real();
  // Inverting an anisotropic tensor magnifies its error.
  if (!(dual.report.error_estimate * std::norm(k[0] + k[3]) < tolerance / 2 * determinant))
    return {};
  for (Complex& entry : k) entry /= determinant;
  return error_of(problem, results, {{"conductivity", k}});
}

}  // namespace

Trial try_case(const Case& problem, Oracle* oracle) {
  const Answer answer = solve(problem, problem.options.tolerance);
  Trial trial{answer.field_report};
  if (!answer.report.converged) return trial;
  auto& comparisons = trial.comparisons;
  if (problem.exact) comparisons["exact"] = error_of(problem, answer.results, *problem.exact);
  if (problem.reciprocal) comparisons["reciprocity"] = reciprocity_error(problem, answer.results);
  if (problem.conducts() && !problem.electrodes)
    comparisons["reciprocity"] = duality_error(problem, answer.results);
  if (oracle != nullptr) ask_oracle(problem, answer, *oracle, trial);
  const std::optional<Answer> tighter = solve_tighter(problem);
  comparisons["tighter"] = {};
  if (tighter) comparisons["tighter"] = error_of(problem, answer.results, tighter->results);
  if (!answer.field_report.converged) return trial;

  if (!problem.conducts()) {
    const double allowed = field_bound(problem) * scales_of(problem, answer.results).at("surface");
    comparisons["surfaces"].emplace().raise(
        answer.surface_miss == 0 ? 0 : answer.surface_miss / allowed, "flow");
    comparisons["continuity"] = error_in(problem, answer, answer.field, answer.moved_field);
  }
  comparisons["tighter_field"] = {};
  if (tighter && tighter->field_report.error_estimate <= field_bound(problem))
    comparisons["tighter_field"] = error_in(problem, answer, answer.field, tighter->field);
  return trial;
}

}  // namespace peanut::sweep
