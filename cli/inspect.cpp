#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands.hpp"
#include "io/files.hpp"
#include "io/text.hpp"
#include "job.hpp"

namespace peanut::cli {
namespace {

std::string columns_of(const Json& used) {
  io::Cells parts;
  for (const auto& [name, heading] : used.items()) {
    const auto text = heading.get<std::string>();
    parts.push_back(text == name ? name : fmt::format("{} from {}", name, io::shown(text)));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string cell_of(const Json& facts) {
  if (facts["cell"].is_null()) return "none";
  return fmt::format("{:.10g} from the origin {:.10g}{}",
                     fmt::join(facts["cell"].get<std::vector<double>>(), ","),
                     fmt::join(facts["origin"].get<std::vector<double>>(), ","),
                     facts["cell_is_used"] ? "" : ", not used");
}

std::string readable(const Json& facts, const std::string& place, bool is_enclosed) {
  std::string text;
  const auto line = [&](const char* label, const auto& value) {
    text += fmt::format("{:<15}{}\n", label, value);
  };
  line("format", facts["format"].get<std::string>());
  line("frames", facts["frames"] == 1 ? "1"
                                      : fmt::format("{}; this is frame {}", facts["frames"].dump(),
                                                    facts["frame"].dump()));
  line("plane", facts["plane"].get<std::string>());
  line("columns used", columns_of(facts["columns_used"]));
  io::Cells others;
  for (const Json& heading : facts["columns_passed_over"])
    others.push_back(io::shown(heading.get<std::string>()));
  line("passed over", others.empty() ? "none" : fmt::format("{}", fmt::join(others, ", ")));
  line("disks", facts["disks"].dump());
  const double least = facts["radii"][0];
  const double most = facts["radii"][1];
  line("radii",
       least == most ? fmt::format("{:.6g}", least) : fmt::format("{:.6g} to {:.6g}", least, most));
  line("cell", cell_of(facts));
  if (!facts["channel"].is_null())
    line("channel",
         fmt::format("{:.10g}{}", fmt::join(facts["channel"].get<std::vector<double>>(), ","),
                     facts["walls_are_used"] ? "" : ", not used"));
  line("area fraction",
       fmt::format("{:.6g}{}", facts["area_fraction"].get<double>(),
                   facts["cell"].is_null() && facts["channel"].is_null() && !is_enclosed
                       ? " of the rectangle around the disks"
                       : ""));
  if (facts.contains("narrowest_wall")) {
    line("narrowest gap",
         fmt::format("{:.4g} radii, between {} {} and {}", facts["narrowest_gap"].get<double>(),
                     place, facts["narrowest_pair"][0].dump(),
                     facts["narrowest_wall"].get<std::string>()));
  } else if (!facts["narrowest_gap"].is_null()) {
    line("narrowest gap",
         fmt::format("{:.4g} smaller radii, between {}s {} and {}",
                     facts["narrowest_gap"].get<double>(), place, facts["narrowest_pair"][0].dump(),
                     facts["narrowest_pair"][1].dump()));
  }
  for (const Json& note : facts["notes"]) line("note", note.get<std::string>());
  for (const Json& stop : facts["stops"]) line("stops a solve", stop.get<std::string>() + '.');
  if (facts["stops"].empty()) line("stops a solve", "nothing");
  return text;
}

}  // namespace

int run_inspect(const Arguments& arguments, Console& /*console*/) {
  Job job(arguments);
  io::Cells stops;
  if (!arguments.frame && job.table.findings.frames > 1)
    stops.emplace_back("There are several frames; pick one with --frame");
  try {
    if (const std::string change = job.make_gaps(arguments); !change.empty())
      job.table.notes.push_back(change);
  } catch (const InputError& error) {
    stops.emplace_back(error.what());
  }
  Json facts = io::inspect(job.table, job.disks, job.options);
  for (const std::string& stop : stops) facts["stops"].push_back(stop);
  job.changes.erase("area_fraction");
  facts.update(job.changes);
  io::Outputs results;
  if (!arguments.quiet && arguments.report != "-")
    results.add("-", readable(facts, job.table.place, !arguments.container.empty()));
  if (!arguments.report.empty()) results.add(arguments.report, io::json_text(facts));
  results.commit();
  return 0;
}

}  // namespace peanut::cli
