#include "frame_row.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "plane/geometry/gaps.hpp"
#include "plane/geometry/wall.hpp"
#include "solve_outputs.hpp"

namespace peanut::cli {
namespace {

/// A vector or a tensor gets a column for each entry.
void add_figure(Json& row, const std::string& name, const Json& value) {
  if (!value.is_array()) {
    row[name] = value.is_boolean() ? Json(value.get<bool>() ? 1 : 0) : value;
    return;
  }
  const io::Cells entries = name == "wall_stress"         ? io::Cells{"lower", "upper"}
                            : value.flatten().size() == 4 ? io::Cells{"xx", "xy", "yx", "yy"}
                                                          : io::Cells{"x", "y"};
  std::size_t k = 0;
  for (const Json& entry : value.flatten()) row[fmt::format("{}_{}", name, entries[k++])] = entry;
}

void add_means(Json& row, const io::Table& table) {
  for (const std::string name :
       {"vx", "vy", "omega", "fx", "fy", "torque", "sxx", "sxy", "voltage", "charge"}) {
    if (const std::vector<double>* values = table.find(name))
      row["mean_" + name] = std::accumulate(values->begin(), values->end(), 0.0) /
                            static_cast<double>(values->size());
  }
}

Json solved_row(const Arguments& arguments, io::Table frame) {
  Job job(arguments, std::move(frame));
  io::Cells notes;
  job.prepare(
      arguments, [&](const std::string& note) { notes.push_back(note); },
      [](const std::string&) {});
  const SolveOutputs outputs = solve_job(arguments, job);
  Json report = outputs.report(0);
  for (const Json& note : report.at("notes")) notes.push_back(note);
  // Without the timings, the same input gives the same table.
  for (const char* name : {"report_version", "peanut_version", "seconds", "notes", "input_notes"})
    report.erase(name);
  if (job.options.box || area_within(job.options.walls))
    report["area_fraction"] = area_fraction(job.disks, job.options.box, job.options.walls);
  Json row;
  for (const auto& [name, value] : report.items()) add_figure(row, name, value);
  add_means(row, outputs.table);
  if (!report.at("converged").get<bool>())
    row["cause"] = fmt::format("the tolerance was not met; the estimated error is {:.1e}",
                               report.at("error_estimate").get<double>());
  if (!notes.empty()) row["notes"] = fmt::format("{}", fmt::join(notes, " "));
  return row;
}

}  // namespace

Json solve_frame(const Arguments& arguments, io::Table frame) {
  try {
    return solved_row(arguments, std::move(frame));
  } catch (const Error& error) {
    return failed_row(error.what());
  } catch (const std::bad_alloc&) {
    return failed_row("out of memory");
  }
}

Json failed_row(const std::string& cause) { return {{"converged", 0}, {"cause", cause}}; }

}  // namespace peanut::cli
