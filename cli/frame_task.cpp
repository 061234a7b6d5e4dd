#include "frame_task.hpp"

#include <fmt/ranges.h>

#include <iostream>
#include <sstream>

namespace peanut::cli {
namespace {

using Texts = std::vector<std::string>;

/// A vector or a tensor gets a column for each entry.
void add_figure(Json& row, const std::string& name, const Json& value) {
  if (!value.is_array()) {
    row[name] = value.is_boolean() ? Json(value.get<bool>() ? 1 : 0) : value;
    return;
  }
  std::vector<Json> entries;
  // A number is its own only entry.
  for (const Json& part : value) entries.insert(entries.end(), part.begin(), part.end());
  const Texts endings = name == "wall_stress" ? Texts{"lower", "upper"}
                        : entries.size() == 4 ? Texts{"xx", "xy", "yx", "yy"}
                                              : Texts{"x", "y"};
  for (std::size_t k = 0; k < entries.size(); ++k) row[name + '_' + endings[k]] = entries[k];
}

Json solved_row(const Arguments& arguments, std::string bytes) {
  Texts notes;
  const Job job =
      Job::of_frame(std::move(bytes), arguments.job, [&](const std::string& note, bool warning) {
        if (warning) notes.push_back(note);
      });
  const Answer answer = solve_job(arguments, job);
  notes.insert(notes.end(), answer.report.notes.begin(), answer.report.notes.end());
  Json report = report_of(job, answer.report, 0);
  report.update(answer.measured);
  // Without the timings, the same input gives the same table.
  for (const char* name : {"report_version", "peanut_version", "seconds", "notes", "input_notes"})
    report.erase(name);
  if (job.file.box || job.file.channel || std::holds_alternative<Container>(job.options.walls))
    report["area_fraction"] = area_fraction(job.file.disks, job.file.box, job.options.walls);
  Json row;
  for (const auto& [name, value] : report.items()) add_figure(row, name, value);
  for (const auto& [name, value] : answer.means.items()) row["mean_" + name] = value;
  if (!answer.report.converged)
    row["cause"] = fmt::format("the tolerance was not met; the estimated error is {:.1e}",
                               answer.report.error_estimate);
  if (!notes.empty()) row["notes"] = fmt::format("{}", fmt::join(notes, " "));
  return row;
}

Json solve_task(const std::string& task) {
  std::istringstream stream(task);
  std::size_t count = 0;
  (stream >> count).ignore();
  Texts words(count);
  for (std::string& word : words) std::getline(stream, word, '\0');
  Arguments arguments;
  if (!stream || words.empty() || parse_arguments(words, arguments) || !arguments.frames)
    return failed_row("a worker does not know these options");
  const ThreadScope threads(std::min(arguments.job.options.threads, most_threads));
  return solve_frame(arguments, task.substr(stream.tellg()));
}

}  // namespace

Json solve_frame(const Arguments& arguments, std::string bytes) {
  try {
    return solved_row(arguments, std::move(bytes));
  } catch (const Error& error) {
    return failed_row(error.what());
  } catch (const std::bad_alloc&) {
    return failed_row("out of memory");
  }
}

std::string pack_task(const Arguments& arguments, std::size_t frame, const std::string& bytes) {
  std::string words = fmt::format("{} ", arguments.words.size());
  for (const std::string& word : arguments.words) words += word + '\0';
  return fmt::format("{} {}\n{}{}", frame, words.size() + bytes.size(), words, bytes);
}

int serve_frames(int threads) {
  const ThreadScope team(threads);
  for (std::size_t frame = 0, size = 0; (std::cin >> frame >> size).ignore();) {
    std::string task(size, '\0');
    if (!std::cin.read(task.data(), static_cast<std::streamsize>(size))) return 1;
    std::cout << text_of({"row", frame, solve_task(task)}) << '\n' << std::flush;
  }
  return 0;
}

}  // namespace peanut::cli
