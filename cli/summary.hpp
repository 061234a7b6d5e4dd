#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "frame_task.hpp"
#include "peanut/case_log.hpp"

namespace peanut::cli {

/// The rows of --summary. They wait on the disk, so that memory does not grow with their number.
class Summary {
 public:
  /// Opens what an earlier call has saved, for a file of so many frames. The arguments must outlive
  /// this.
  Summary(const Arguments& arguments, std::size_t frames)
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

  [[nodiscard]] bool has(std::size_t frame) const { return entries_[frame].place != 0; }
  [[nodiscard]] Json row(std::size_t frame) const { return record(frame).at("row"); }

  /// One past the last frame that it has.
  [[nodiscard]] std::size_t end() const {
    std::size_t end = entries_.size();
    while (end > 0 && !has(end - 1)) --end;
    return end;
  }

  /// Throws InputError unless a saved row is of this input.
  void check(std::size_t frame, const std::string& digest) const {
    if (record(frame).at("input") != digest) throw other_input(frame);
  }

  /// Only a row with results outlives this process, so a later call tries the others again.
  void add(std::size_t frame, const std::string& digest, const Json& row) {
    const bool is_saved = saved_ && has_results(row);
    const std::string line = text_of({{"frame", frame}, {"input", digest}, {"row", row}});
    entries_[frame] = {is_saved, (is_saved ? *saved_ : unsaved_).add(line)};
  }

  /// Writes the table of these frames, whole or not at all.
  void write(std::span<const std::size_t> frames) const {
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

 private:
  using Names = std::vector<std::string>;
  struct Entry {
    bool is_saved = false;
    /// Zero for none, since a log starts with its heading.
    CaseLog::Place place = 0;
  };

  static constexpr const char* way_out =
      "Pass --overwrite to start anew, or choose another --summary";

  static std::string cell_text(const Json& value) {
    if (value.is_string()) return value;
    if (value.is_number_float()) return fmt::format("{}", value.get<double>());
    return value.is_null() ? "" : value.dump();
  }

  [[nodiscard]] Json record(std::size_t frame) const {
    const auto [is_saved, place] = entries_[frame];
    return Json::parse((saved_ && is_saved ? *saved_ : unsaved_).read(place));
  }

  [[nodiscard]] InputError other_input(std::size_t frame) const {
    return InputError(
        fmt::format("{}.cases: holds cases from other input: frame {} of {} differs. {}",
                    arguments_->summary, frame, arguments_->input_name(), way_out));
  }

  const Arguments* arguments_;
  std::vector<Entry> entries_;
  /// Empty if the summary goes to a stream.
  std::optional<CaseLog> saved_;
  CaseLog unsaved_;
};

}  // namespace peanut::cli
