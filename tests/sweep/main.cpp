// sweep COUNT [FIRST [FAMILY]]: solves random cases, writes a CSV row for each, and fails if one
// that claims convergence is outside its tolerance, or too few converge.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "numerics/parallel.hpp"
#include "sweep/errors.hpp"

namespace peanut::sweep {
namespace {

// The flow is promised to this, and solves should converge down to it.
constexpr double tightest_promise = 1e-7;
// The flow has one digit less beyond this ratio of radii.
constexpr double wide_ratio = 12;
// Of those solves. The first is what double precision allows, with a margin for chance.
constexpr double most_ended_by_rounding = 0.06;
constexpr double most_ended_otherwise = 0.01;
// Walls and bodies lock far more disks, so for them only gaps from this width are held to converge.
constexpr double narrowest_locked_gap = 1e-4;
constexpr double most_locked_failures = 0.03;

bool locks(Family family) { return family != Family::plain && family != Family::conduction; }

struct Row {
  std::string text;
  bool promised = false;
  bool converged = false;
  bool ended_by_rounding = false;
  bool wrong = false;
};

Row run_case(Family family, std::uint64_t seed) {
  const Case problem = draw_case(family, seed);
  const double tolerance = problem.options.tolerance;
  const auto [least, most] = std::ranges::minmax(problem.disks, {}, &Disk::radius);
  Row row{fmt::format("{},{},{},{},{:.3g},{:.1e},{:.1e},", seed, problem.layout, problem.drive,
                      problem.disks.size(), most.radius / least.radius, problem.gap, tolerance),
          tolerance > 0.99 * tightest_promise &&
              (!locks(family) || problem.gap >= narrowest_locked_gap)};
  const double flow_floor = (most.radius > wide_ratio * least.radius ? 10 : 1) * tightest_promise;
  try {
    const auto [report, tighter, exact, reciprocity, residual] =
        family == Family::conduction ? measure_conduction_errors(problem) : measure_errors(problem);
    row.converged = report.converged;
    row.ended_by_rounding =
        !report.converged && std::ranges::any_of(report.notes, [](const std::string& note) {
          return note.find("Rounding ends") != std::string::npos;
        });
    row.wrong = report.converged && !(std::max({tighter, exact, reciprocity}) <= tolerance &&
                                      residual <= std::max(tolerance, flow_floor));
    row.text +=
        fmt::format("{:d},{},{},{:.3f},{:.1e},{:.1e},{:.1e},{:.1e},{:.1e}", report.converged,
                    report.iterations, report.order, report.setup_seconds + report.solve_seconds,
                    report.error_estimate, tighter, exact, reciprocity, residual);
  } catch (const Error& error) {
    row.wrong = true;
    row.text += error.what();
  }
  return row;
}

int run(std::size_t count, std::uint64_t first, const std::string& name) {
  const Family family = std::map<std::string, Family>{
      {"plain", Family::plain},
      {"walls", Family::walls},
      {"conduction", Family::conduction},
      {"bodies",
       Family::bodies}}.at(name);
  std::vector<Row> rows(count);
  // Each solve then runs on one thread.
  parallel_for(count, 1, [&](std::size_t k) { rows[k] = run_case(family, first + k); });
  fmt::print(
      "seed,layout,drive,disks,ratio,gap,tolerance,converged,iterations,order,seconds,"
      "estimate,tighter,exact,reciprocity,residual\n");
  for (const Row& row : rows) {
    fmt::print("{}\n", row.text);
    if (row.wrong) fmt::print(stderr, "outside its tolerance: {}\n", row.text);
    if (row.promised && !row.converged && !row.ended_by_rounding)
      fmt::print(stderr, "not converged: {}\n", row.text);
  }
  const auto wrong = std::ranges::count(rows, true, &Row::wrong);
  std::erase_if(rows, [](const Row& row) { return !row.promised; });
  const auto share = [&](bool Row::*outcome) {
    return static_cast<double>(std::ranges::count(rows, true, outcome)) /
           static_cast<double>(std::max<std::size_t>(rows.size(), 1));
  };
  const double converged = share(&Row::converged);
  const double rounded = share(&Row::ended_by_rounding);
  const double other = rows.empty() ? 0 : std::max(0.0, 1 - converged - rounded);
  fmt::print(stderr,
             "{} cases: {} wrong. Of the {} at {} or looser, {:.1f}% converged, rounding ended "
             "{:.1f}%, and {:.1f}% failed otherwise.\n",
             count, wrong, rows.size(), tightest_promise, 100 * converged, 100 * rounded,
             100 * other);
  const bool enough = !locks(family)
                          ? rounded <= most_ended_by_rounding && other <= most_ended_otherwise
                          : rounded + other <= most_locked_failures;
  return wrong == 0 && enough ? 0 : 1;
}

}  // namespace
}  // namespace peanut::sweep

int main(int argc, char** argv) {
  try {
    return peanut::sweep::run(argc > 1 ? std::stoul(argv[1]) : 1,
                              argc > 2 ? std::stoul(argv[2]) : 0, argc > 3 ? argv[3] : "plain");
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 2;
  }
}
