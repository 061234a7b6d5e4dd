#include "summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "frame_row.hpp"
#include "io/paths.hpp"
#include "io/write/formats.hpp"
#include "runtime/digest.hpp"

namespace peanut::cli {
namespace {

constexpr const char* way_out = "Pass --overwrite to start anew, or choose another --summary";

std::string cell_text(const Json& value) {
  if (value.is_string()) return io::as_cell(value);
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  return value.is_null() ? "" : value.dump();
}

}  // namespace

Summary::Summary(const Arguments& arguments, std::size_t frames)
    : arguments_(&arguments), entries_(frames) {
  if (io::target_of(arguments.summary).is_stream()) return;
  using Earlier = io::CaseLog::Earlier;
  saved_ = io::CaseLog(arguments.summary + ".cases", arguments.deciding,
                       arguments.overwrite ? Earlier::replace : Earlier::check, way_out,
                       [&](io::CaseLog::Place place, std::string_view json) {
                         const std::size_t frame = Json::parse(json).at("frame");
                         if (frame >= frames) throw other_input(frame);
                         entries_[frame] = {&saved_, place};
                       });
  io::remove_abandoned(arguments.summary);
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
  io::CaseLog& log = has_results(row) ? saved_ : failures_;
  entries_[frame] = {&log, log.add(row_text({{"frame", frame}, {"input", digest}, {"row", row}}))};
}

void Summary::write(std::span<const std::size_t> frames) const {
  const io::Cells first{"frame", "time", "step", "converged"};
  const io::Cells last{"cause", "notes"};
  io::Cells names = last;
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
  const char* separator = io::format_of(arguments_->summary) == io::Format::tsv ? "\t" : ",";
  io::Outputs outputs;
  outputs.add_in_parts(arguments_->summary, [&](const auto& take) {
    std::string text = fmt::format("{}\n", fmt::join(names, separator));
    io::Cells line(names.size());
    for (const std::size_t frame : frames) {
      if (text.size() > std::size_t{1} << 17) take(std::exchange(text, {}));
      const Json cells = row(frame);
      std::ranges::transform(names, line.begin(), [&](const std::string& name) {
        return cell_text(cells.value(name, Json()));
      });
      text += fmt::format("{}\n", fmt::join(line, separator));
    }
    take(text);
  });
  outputs.commit();
}

Json Summary::record(std::size_t frame) const {
  return Json::parse(entries_[frame].log->read(entries_[frame].place));
}

InputError Summary::other_input(std::size_t frame) const {
  return InputError(
      fmt::format("{}.cases: holds cases from other input: frame {} of {} differs. {}",
                  arguments_->summary, frame, io::source_name(arguments_->input), way_out));
}

std::string digest_of(const io::Table& frame) {
  Digest digest;
  for (const auto& [name, values] : frame.columns) {
    digest.add(name);
    digest.add({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
  }
  if (const std::optional<Box> cell = frame.cell())
    digest.add(fmt::format("{} {} {} {} {} {}", frame.box.has_value(), cell->lx, cell->ly,
                           cell->tilt, frame.origin.x, frame.origin.y));
  for (const std::optional<double>& label : {frame.findings.time, frame.findings.step})
    digest.add(label ? fmt::format(" {}", *label) : " none");
  return fmt::format("{:016x}", digest.hash);
}

}  // namespace peanut::cli
