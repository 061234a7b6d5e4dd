// The commands, and what those that solve a file share.
#pragma once

#include <nlohmann/json.hpp>

#include "arguments.hpp"
#include "console.hpp"

namespace peanut::cli {

// Each returns the exit status.
int run_solve(const Arguments& arguments, Console& console);
int run_frames(const Arguments& arguments, Console& console);
int run_simulate(const Arguments& arguments, Console& console);
int run_generate(const Arguments& arguments, Console& console);

using Json = nlohmann::ordered_json;

/// On one line, or else indented and with a line end. Bytes that are not UTF-8 are replaced.
inline std::string text_of(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + (indent < 0 ? "" : "\n");
}

/// Reads the input, and says its notes.
Job open_job(const Arguments& arguments, Console& console);

/// Runs `work`, and gives a fault of particular disks their lines in the file.
template <class Work>
auto naming_lines(const Job& job, const Work& work) {
  try {
    return work();
  } catch (const DiskError& error) {
    throw InputError(job.explain(error));
  }
}

/// What --report says of any solve.
Json report_of(const Job& job, const Report& report, double total_seconds);

/// Adds the far flow, or the averages of a periodic cell.
void add_solution(Json& json, const Job& job, const Solution& solution);

/// One solve, of whose files none is written yet.
struct Answer {
  Report report;
  /// For the report.
  Json measured = Json::object();
  /// Of each result over the disks, for the summary.
  Json means = Json::object();
  /// For the user, unless quiet.
  std::vector<std::string> remarks{};
  Outputs files{};
};

/// Solves a job as its command asks.
Answer solve_job(const Arguments& arguments, const Job& job);

}  // namespace peanut::cli
