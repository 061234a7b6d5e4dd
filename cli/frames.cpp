// Solves many frames of one file.
#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "frame_pool.hpp"
#include "frame_task.hpp"
#include "peanut/text.hpp"
#include "summary.hpp"

namespace peanut::cli {
namespace {

/// As in Python: B is left out, and a negative bound counts from the end.
struct Slice {
  explicit Slice(const std::string& text) {
    if (text == "all") return;
    const std::vector<std::string> parts = split_list(text, ':');
    const auto colons = std::ranges::count(text, ':');
    bool usable = colons == 1 || colons == 2;
    for (std::size_t k = 0; usable && k < std::min(parts.size(), bounds.size()); ++k) {
      if (parts[k].empty()) continue;
      const bool from_end = parts[k].starts_with('-');
      const std::size_t value = parse_count(parts[k].substr(from_end ? 1 : 0)).value_or(SIZE_MAX);
      usable = value <= endless;
      if (usable) bounds[k] = static_cast<long>(value) * (from_end ? -1 : 1);
    }
    if (!usable || bounds[2] < 1)
      throw InputError(
          "--frames takes all, or A:B[:STEP] with whole numbers and a step from 1; not " +
          shown(text));
  }

  [[nodiscard]] std::vector<std::size_t> among(std::size_t count) const {
    const auto size = static_cast<long>(count);
    const auto place = [&](long bound) {
      return std::clamp(bound + (bound < 0 ? size : 0), 0L, size);
    };
    std::vector<std::size_t> frames;
    for (long frame = place(bounds[0]); frame < place(bounds[1]); frame += bounds[2])
      frames.push_back(frame);
    return frames;
  }

  static constexpr long endless = 1L << 60;
  std::array<long, 3> bounds{0, endless, 1};
};

class FrameRun {
 public:
  FrameRun(const Arguments& arguments, Console& console)
      : arguments_(&arguments),
        console_(&console),
        slice_(arguments.frames.value_or("")),
        pool_(start_pool()),
        stream_(arguments.input, arguments.job),
        chosen_(slice_.among(stream_.count())),
        summary_(arguments, stream_.count()) {
    if (chosen_.empty()) {
      throw InputError(
          fmt::format("{}: --frames {} picks none of its {} frames, which count from 0",
                      arguments.input_name(), arguments.frames.value_or(""), stream_.count()));
    }
  }

  int run() {
    check_saved();
    stream_.for_each(chosen_.back() + 1, [&](std::size_t frame, const JobFrames::Read& read) {
      if (std::ranges::binary_search(chosen_, frame) && !summary_.has(frame)) start(frame, read);
    });
    if (pool_) pool_->finish();
    return conclude();
  }

 private:
  std::unique_ptr<FramePool> start_pool() {
    if (!arguments_->jobs && arguments_->scheduler.empty()) return {};
    return std::make_unique<FramePool>(
        *arguments_, *console_, [this](std::size_t frame, const Json& row) { record(frame, row); });
  }

  void check_saved() {
    stream_.for_each(summary_.end(), [&](std::size_t frame, const JobFrames::Read& read) {
      if (summary_.has(frame)) summary_.check(frame, read().digest);
    });
    done_ = solved_ =
        std::ranges::count_if(chosen_, [&](std::size_t frame) { return summary_.has(frame); });
    if (done_ > 0)
      console_->chat(fmt::format("{} of the {} frames are saved already.", done_, chosen_.size()));
    show_progress();
  }

  void start(std::size_t frame, const JobFrames::Read& read) {
    JobFrame found;
    try {
      found = read();
    } catch (const InputError& error) {
      started_[frame] = {"", {{"frame", frame}}};
      return record(frame, failed_row(error.what()));
    }
    Json labels{{"frame", frame}};
    if (found.time) labels["time"] = *found.time;
    if (found.step) labels["step"] = *found.step;
    started_[frame] = {found.digest, labels};
    if (pool_) return pool_->submit(frame, pack_task(*arguments_, frame, found.bytes));
    record(frame, solve_frame(*arguments_, std::move(found.bytes)));
  }

  void record(std::size_t frame, const Json& row) {
    auto [digest, labelled] = std::move(started_.at(frame));
    started_.erase(frame);
    labelled.update(row);
    summary_.add(frame, digest, labelled);
    ++done_;
    solved_ += has_results(row) ? 1 : 0;
    if (solved_ == 0) stop_at_common_cause(row.at("cause"));
    show_progress();
  }

  /// A cause that names no line, and with which all first frames fail, lies in the options.
  void stop_at_common_cause(const std::string& cause) {
    constexpr std::size_t convincing = 100;
    if (done_ == 1) first_cause_ = cause;
    if (cause != first_cause_) first_cause_.clear();
    if (done_ == convincing && !first_cause_.empty()) throw InputError(cause);
  }

  void show_progress() {
    console_->progress()("frames",
                         static_cast<double>(done_) / static_cast<double>(chosen_.size()));
  }

  int conclude() {
    constexpr std::size_t most_listed = 5;
    if (solved_ == 0)
      throw InputError(summary_.row(chosen_.front()).at("cause").get<std::string>());
    summary_.write(chosen_);
    std::size_t marked = 0;
    std::size_t noted = 0;
    for (const std::size_t frame : chosen_) {
      const Json row = summary_.row(frame);
      if (row.contains("notes") && noted++ == 0)
        console_->say(fmt::format("note: frame {}: {}", frame, row.value("notes", "")));
      if (row.contains("cause") && marked++ < most_listed)
        console_->say(fmt::format("peanut: frame {}: {}.", frame, row.value("cause", "")));
    }
    if (noted > 1)
      console_->say(fmt::format("note: {} frames have notes, in the column of that name.", noted));
    if (marked == 0) {
      console_->chat(fmt::format("{} frames, {:.2f} s.", chosen_.size(), console_->seconds()));
      return 0;
    }
    console_->say(
        fmt::format("peanut: {} of the {} frames failed or missed the tolerance. The summary is "
                    "written, with the cause in their rows.",
                    marked, chosen_.size()));
    return 3;
  }

  const Arguments* arguments_;
  Console* console_;
  Slice slice_;
  /// Before the file, so that a missing cluster is told at once.
  std::unique_ptr<FramePool> pool_;
  JobFrames stream_;
  std::vector<std::size_t> chosen_;
  Summary summary_;
  /// The digest and the labels of each frame that is being solved.
  std::map<std::size_t, std::pair<std::string, Json>> started_;
  std::size_t done_ = 0;
  std::size_t solved_ = 0;
  std::string first_cause_;
};

}  // namespace

int run_frames(const Arguments& arguments, Console& console) {
  if (arguments.summary.empty()) throw InputError("--summary needs the name of a file, or -");
  return FrameRun(arguments, console).run();
}

}  // namespace peanut::cli
