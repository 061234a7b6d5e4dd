// Solves random cases, and writes a CSV row for each. It fails if one that claims convergence is
// outside a bound, or if one does not converge that is not a known miss.
#include <fmt/format.h>
#include <hwy/targets.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "runtime/parallel.hpp"
#include "sweep/known_misses.hpp"
#include "sweep/row.hpp"

namespace peanut::sweep {
namespace {

struct Arguments {
  std::size_t count = 1;
  std::uint64_t first = 0;
  std::string family = "plain";
  std::string oracle;
  std::optional<double> tolerance;
  int without_targets = 0;
};

/// As if the processor lacked its best instruction sets.
void drop_best_targets(int count) {
  std::int64_t left = hwy::SupportedTargets() & HWY_TARGETS;
  for (; count > 0 && (left & (left - 1)) != 0; --count) left &= left - 1;
  hwy::DisableTargets(~left);
}

std::vector<Row> run_cases(const Arguments& arguments) {
  std::vector<Row> rows(arguments.count);
  std::atomic<std::size_t> next = 0;
  // Each solve then runs on one thread.
  run_tasks(std::min<std::size_t>(team_size(), rows.size()), [&](std::size_t) {
    std::optional<Oracle> oracle;
    if (!arguments.oracle.empty()) oracle.emplace(arguments.oracle);
    for (std::size_t k = next++; k < rows.size(); k = next++) {
      Case problem = draw_case(arguments.family, arguments.first + k);
      problem.options.tolerance = arguments.tolerance.value_or(problem.options.tolerance);
      rows[k] = run_case(arguments.first + k, std::move(problem), oracle ? &*oracle : nullptr);
    }
  });
  return rows;
}

int run(const Arguments& arguments) {
  drop_best_targets(arguments.without_targets);
  const KnownMisses known(PEANUT_KNOWN_MISSES, arguments.family);
  const std::vector<Row> rows = run_cases(arguments);
  int wrong = 0;
  int new_misses = 0;
  int unlisted = 0;
  fmt::print("{}\n", header_line());
  for (const Row& row : rows) {
    fmt::print("{}\n", line_of(row));
    if (row.is_wrong()) {
      ++wrong;
      fmt::print(stderr, "wrong: {} {}\n", line_of(row), row.refusal);
    } else if (!row.converged() && !known.covers(row.seed)) {
      ++unlisted;
    } else if (!row.converged() && !known.allows(row.seed, row.digits)) {
      ++new_misses;
      fmt::print(stderr, "new miss: {}. {}\n", line_of(row), row.trials[0].report.notes.back());
    }
  }
  fmt::print(stderr,
             "{}, seeds {} to {}: {} wrong, {} new misses, {} misses beyond the listed seeds\n{}",
             arguments.family, arguments.first, arguments.first + rows.size() - 1, wrong,
             new_misses, unlisted, summary_of(rows));
  // It reaches more than one case in fifty of every family.
  const auto asked_oracle = [](const Row& row) { return row.is_judged_by("oracle"); };
  if (!arguments.oracle.empty() && rows.size() >= 100 && std::ranges::none_of(rows, asked_oracle))
    throw std::runtime_error("the oracle has judged no case");
  return wrong + new_misses == 0 ? 0 : 1;
}

}  // namespace
}  // namespace peanut::sweep

int main(int argc, char** argv) {
  using namespace peanut::sweep;
  try {
    Arguments arguments;
    CLI::App app("Holds random solves against references");
    app.add_option("count", arguments.count)->check(CLI::PositiveNumber);
    app.add_option("first", arguments.first, "The first seed");
    app.add_option("family", arguments.family)
        ->check(CLI::IsMember(std::vector<std::string>(families.begin(), families.end())));
    app.add_option("--oracle", arguments.oracle,
                   "A shell command that runs tests/oracle/oracle.py");
    app.add_option("--tol", arguments.tolerance, "In place of each case's own");
    app.add_option("--without-targets", arguments.without_targets,
                   "Leaves out this many of the processor's best instruction sets");
    CLI11_PARSE(app, argc, argv);
    // An oracle that has ended is reported when its answer is read.
    std::signal(SIGPIPE, SIG_IGN);
    return run(arguments);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
