#include "summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "frame_task.hpp"

namespace peanut::cli {
namespace {

using Names = std::vector<std::string>;

constexpr const char* way_out = "Pass --overwrite to start anew, or choose another --summary";

std::string cell_text(const Json& value) {
  if (value.is_string()) return value;
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  return value.is_null() ? "" : value.dump();
}

}  // namespace

Summary::Summary(const Arguments& arguments, std::size_t frames)
    : arguments_(&arguments), entries_(frames) {
  const std::string path = CaseLog::path_for(arguments.summary);
  if (path.empty()) return;
  saved_.emplace(path, arguments.deciding,
                 arguments.files.overwrite ? CaseLog::Earlier::replace : CaseLog::Earlier::check,
                 way_out, [&](CaseLog::Place place, std::string_view json) {
                   const std::size_t frame = Json::parse(json).at("frame");
                   if (frame >= frames) throw other_input(frame);
                   entries_[frame] = {true, place};
                 });
  Outputs::remove_abandoned(arguments.summary);
}

std::size_t Summary::end() const {
  std::size_t end = entries_.size();
  while (end > 0 && !has(end - 1)) --end;
  return end;
}

void Summary::check(std::size_t frame, const std::string& digest) const {
  if (record(frame).at("input") != digest) throw other_input(frame);
}

void Summary::add(std::size_t frame, const std::string& digest, const Json& row) {
  const bool is_saved = saved_ && has_results(row);
  const std::string line = text_of({{"frame", frame}, {"input", digest}, {"row", row}});
  entries_[frame] = {is_saved, (is_saved ? *saved_ : unsaved_).add(line)};
}

void Summary::write(std::span<const std::size_t> frames) const {
  const Names first{"frame", "time", "step", "converged"};
  const Names last{"cause", "notes"};
  Names names = last;
  for (const std::size_t frame : frames) {
    const Json cells = row(frame);
    for (const auto& [name, value] : cells.items()) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
  std::ranges::stable_sort(names, {}, [&](const std::string& name) {
    return std::pair(std::ranges::count(last, name),
                     std::ranges::find(first, name) - first.begin());
  });
  Outputs outputs;
  outputs.add_table(arguments_->summary, names, frames.size(), [&](std::size_t k) {
    const Json cells = row(frames[k]);
    Names line = names;
    for (std::string& name : line) name = cell_text(cells.value(name, Json()));
    return line;
  });
  outputs.commit();
}

Json Summary::record(std::size_t frame) const {
  const auto [is_saved, place] = entries_[frame];
  return Json::parse((saved_ && is_saved ? *saved_ : unsaved_).read(place));
}

InputError Summary::other_input(std::size_t frame) const {
  return InputError(
      fmt::format("{}.cases: holds cases from other input: frame {} of {} differs. {}",
                  arguments_->summary, frame, input_name(*arguments_), way_out));
}

}  // namespace peanut::cli
