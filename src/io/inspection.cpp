#include <fmt/ranges.h>

#include "io/job.hpp"
#include "io/json.hpp"
#include "plane/geometry/gaps.hpp"

namespace peanut {
namespace io {
namespace {

/// Gathers each finding as JSON, and as a line to read.
class Inspector {
 public:
  explicit Inspector(JobDraft job) : job_(std::move(job)) {}

  Inspection inspect() {
    if (!job_.given->file.frame && job_.table.findings.frames > 1)
      stops_.emplace_back("There are several frames; pick one with --frame");
    try {
      if (const std::string change = job_.make_gaps(); !change.empty())
        job_.table.notes.push_back(change);
    } catch (const InputError& error) {
      stops_.emplace_back(error.what());
    }
    add_file();
    add_bounds();
    try {
      add_gap();
      const Options& options = job_.options;
      static_cast<void>(Suspension(job_.disks, {.box = options.box, .walls = options.walls}));
    } catch (const DiskError& error) {
      stops_.insert(stops_.begin(), advise(job_.table, job_.disks, job_.options, error));
    } catch (const InputError& error) {
      stops_.insert(stops_.begin(), error.what());
    }
    facts_["stops"] = stops_;
    for (const auto& [name, value] : job_.changes) facts_.emplace(name, value);
    for (const std::string& note : job_.table.notes) line("note", note);
    for (const std::string& stop : stops_) line("stops a solve", stop + '.');
    if (stops_.empty()) line("stops a solve", "nothing");
    // A file's names may hold bytes that are not UTF-8.
    return {text_, facts_.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'};
  }

 private:
  void line(const char* label, const std::string& value) {
    text_ += fmt::format("{:<15}{}\n", label, value);
  }

  void add_file() {
    const Findings& found = job_.table.findings;
    nlohmann::ordered_map<std::string, std::string> used;
    Cells passed_over;
    for (const Heading& heading : found.headings) {
      if (!heading.name.empty()) used[heading.name] = heading.text;
      if (heading.name.empty() && !heading.text.empty()) passed_over.push_back(heading.text);
    }
    const auto [least, most] = std::ranges::minmax(job_.disks, {}, &Disk::radius);
    facts_ = {{"inspection_version", 1},
              {"format", found.format},
              {"frames", found.frames},
              {"frame", found.frame},
              {"plane", found.plane},
              {"columns_used", used},
              {"columns_passed_over", passed_over},
              {"disks", job_.disks.size()},
              {"radii", {least.radius, most.radius}}};
    Cells origins;
    for (const auto& [name, text] : used)
      origins.push_back(text == name ? name : fmt::format("{} from {}", name, shown(text)));
    for (std::string& text : passed_over) text = shown(text);
    line("format", found.format);
    line("frames",
         found.frames == 1 ? "1" : fmt::format("{}; this is frame {}", found.frames, found.frame));
    line("plane", found.plane);
    line("columns used", fmt::format("{}", fmt::join(origins, ", ")));
    line("passed over",
         passed_over.empty() ? "none" : fmt::format("{}", fmt::join(passed_over, ", ")));
    line("disks", std::to_string(job_.disks.size()));
    line("radii", fmt::format("{:.6g}", least.radius) +
                      (least.radius == most.radius ? "" : fmt::format(" to {:.6g}", most.radius)));
  }

  /// Those of the options, or else the file's own.
  void add_bounds() {
    const Table& table = job_.table;
    const Options& options = job_.options;
    const bool is_given = options.box || has_walls(options.walls);
    const std::optional<Box> cell = is_given ? options.box : table.box;
    const Walls walls = is_given || !table.channel ? options.walls : *table.channel;
    const auto* channel = std::get_if<Channel>(&walls);
    const double fraction = area_fraction(job_.disks, cell, walls);
    facts_.update(
        Json{{"cell", cell ? Json{cell->lx, cell->ly, cell->tilt} : Json()},
             {"cell_is_used", options.box.has_value()},
             {"channel",
              channel != nullptr ? Json{channel->length, channel->lower, channel->upper} : Json()},
             {"walls_are_used", has_walls(options.walls)},
             {"origin", {table.origin.x, table.origin.y}},
             {"area_fraction", fraction},
             {"narrowest_gap", nullptr},
             {"narrowest_pair", nullptr},
             {"notes", table.notes},
             {"stops", nullptr}});
    line("cell", cell ? fmt::format("{:.10g},{:.10g},{:.10g} from the origin {:.10g},{:.10g}{}",
                                    cell->lx, cell->ly, cell->tilt, table.origin.x, table.origin.y,
                                    options.box ? "" : ", not used")
                      : "none");
    if (channel != nullptr) {
      line("channel", fmt::format("{:.10g},{:.10g},{:.10g}{}", channel->length, channel->lower,
                                  channel->upper, is_given ? "" : ", not used"));
    }
    line("area fraction",
         fmt::format("{:.6g}{}", fraction,
                     cell || area_within(walls) ? "" : " of the rectangle around the disks"));
  }

  void add_gap() {
    const Arrangement arrangement(job_.disks, job_.options.box, job_.options.walls);
    if (arrangement.size() == 1 && !arrangement.lattice && arrangement.walls.empty()) return;
    // A pair beyond the reach has a wider gap than that, in its smaller radii too.
    double reach = 0.25;
    NarrowestGap narrowest = narrowest_gap(arrangement, reach);
    while (narrowest.gap > reach) narrowest = narrowest_gap(arrangement, reach *= 2);
    const std::size_t first = job_.table.lines[narrowest.disks[0]];
    const std::size_t second = job_.table.lines[narrowest.disks[1]];
    facts_["narrowest_gap"] = narrowest.gap;
    facts_["narrowest_pair"] = {first, second};
    if (narrowest.wall != nullptr) facts_["narrowest_wall"] = narrowest.wall;
    line("narrowest gap", narrowest.wall != nullptr
                              ? fmt::format("{:.4g} radii, between {} {} and {}", narrowest.gap,
                                            job_.table.place, first, narrowest.wall)
                              : fmt::format("{:.4g} smaller radii, between {}s {} and {}",
                                            narrowest.gap, job_.table.place, first, second));
  }

  JobDraft job_;
  Cells stops_;
  Json facts_;
  std::string text_;
};

}  // namespace
}  // namespace io

Inspection inspect(const std::string& path, JobOptions given) {
  given.purpose = Purpose::inspect;
  io::ReadOptions options = io::read_options(given);
  options.any_frame = true;
  return io::Inspector({io::read_table(path, options), given}).inspect();
}

}  // namespace peanut
