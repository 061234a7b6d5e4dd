#include "sweep/row.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace peanut::sweep {
namespace {

constexpr int fewest_digits = 2;

std::string shares_of(std::span<const Row> rows, const char* which, const auto& belongs) {
  const auto count = std::ranges::count_if(rows, belongs);
  const auto converged =
      std::ranges::count_if(rows, [&](const Row& row) { return belongs(row) && row.converged(); });
  return count == 0
             ? ""
             : fmt::format("  {}: {} of {} converged, {:.1f}%\n", which, converged, count,
                           100 * static_cast<double>(converged) / static_cast<double>(count));
}

}  // namespace

bool Row::is_judged_by(std::string_view reference) const {
  if (trials.empty()) return false;
  const auto found = trials[0].comparisons.find(reference);
  return found != trials[0].comparisons.end() && found->second;
}

Error Row::worst() const {
  Error worst;
  for (const Trial& trial : trials) {
    for (const auto& [reference, error] : trial.comparisons) {
      if (error) worst.raise(error->of_bound, fmt::format("{} by {}", error->name, reference));
    }
  }
  return worst;
}

Row run_case(std::uint64_t seed, Case problem, Oracle* oracle) {
  Row row{seed, std::move(problem)};
  try {
    row.trials.push_back(try_case(row.problem, oracle));
    Case looser = row.problem;
    for (int digits = static_cast<int>(-std::log10(1.01 * looser.options.tolerance));
         digits >= fewest_digits && !row.trials.back().report.converged; --digits) {
      looser.options.tolerance = std::pow(10.0, -digits);
      if (row.trials.emplace_back(try_case(looser, oracle)).report.converged) row.digits = digits;
    }
  } catch (const peanut::Error& error) {
    row.refusal = error.what();
  }
  return row;
}

std::string header_line() {
  return fmt::format(
      "seed,layout,drive,disks,ratio,gap,tolerance,converged,iterations,order,seconds,estimate,{},"
      "worst,digits",
      fmt::join(references, ","));
}

std::string line_of(const Row& row) {
  const Case& problem = row.problem;
  const auto [least, most] = std::ranges::minmax(problem.disks, {}, &Disk::radius);
  const Trial first = row.trials.empty() ? Trial{} : row.trials[0];
  const Report& report = first.report;
  std::string line =
      fmt::format("{},{},{},{},{:.3g},{:.1e},{:.1e},{:d},{},{},{:.3f},{:.1e}", row.seed,
                  problem.layout, problem.drive, problem.disks.size(), most.radius / least.radius,
                  problem.gap, problem.options.tolerance, report.converged, report.iterations,
                  report.order, report.setup_seconds + report.solve_seconds, report.error_estimate);
  for (const std::string_view reference : references) {
    const auto found = first.comparisons.find(reference);
    line += found == first.comparisons.end() ? ","
            : found->second                  ? fmt::format(",{:.2g}", found->second->of_bound)
                                             : ",skipped";
  }
  return fmt::format("{},{} {:.2g},{}", line, row.worst().name, row.worst().of_bound,
                     row.converged() ? "" : std::to_string(row.digits));
}

std::string summary_of(std::span<const Row> rows) {
  const auto is_tight = [](const Row& row) { return row.problem.options.tolerance < 0.99e-7; };
  const auto is_narrow = [](const Row& row) { return row.problem.gap < 1e-5; };
  std::string text = shares_of(rows, "1e-7 or looser, gaps from 1e-5",
                               [&](const Row& row) { return !is_tight(row) && !is_narrow(row); });
  text += shares_of(rows, "1e-7 or looser, narrower gaps",
                    [&](const Row& row) { return !is_tight(row) && is_narrow(row); });
  text += shares_of(rows, "tighter", is_tight);
  for (const std::string_view reference : references) {
    std::array<int, 2> counts{};
    double worst = 0;
    for (const Row& row : rows) {
      for (const Trial& trial : row.trials) {
        const auto found = trial.comparisons.find(reference);
        if (found == trial.comparisons.end()) continue;
        ++counts[found->second ? 0 : 1];
        worst = std::max(worst, found->second.value_or(Error{}).of_bound);
      }
    }
    if (counts[0] + counts[1] == 0) continue;
    text += fmt::format("  {}: {} compared, at most {:.2g} of the bound; {} skipped\n", reference,
                        counts[0], worst, counts[1]);
  }
  const auto is_unjudged = [](const Row& row) {
    const auto judges = [&](const char* reference) { return row.is_judged_by(reference); };
    return row.converged() &&
           std::ranges::none_of(std::array{"tighter", "oracle", "exact", "reciprocity"}, judges);
  };
  return text + fmt::format("  {} converged with no reference for their results\n",
                            std::ranges::count_if(rows, is_unjudged));
}

}  // namespace peanut::sweep
