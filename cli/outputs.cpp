#include "outputs.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "io/files.hpp"
#include "io/paths.hpp"
#include "io/vtk_series.hpp"

namespace peanut::cli {
namespace {

void require_table(const std::string& path, const char* name) {
  const io::Format format = io::format_of(path);
  if (format != io::Format::csv && format != io::Format::tsv)
    throw InputError(fmt::format("{}: the {} is .csv or .tsv", path, name));
}

void check_tensor(const Arguments& arguments, const char* name) {
  if (arguments.wall || !(arguments.channel + arguments.container).empty())
    throw InputError(fmt::format("the {} takes a periodic cell, and no walls", name));
  if (arguments.box.empty())
    throw InputError(
        fmt::format("the {} needs a periodic cell: pass --box LX,LY[,TILT] or --box file", name));
  require_table(arguments.output, name);
}

}  // namespace

void check_outputs(const Arguments& arguments) {
  namespace fs = std::filesystem;
  const auto identity = [](const std::string& path) { return io::target_of(path).path; };
  std::set<fs::path> taken;
  if (!arguments.points.empty()) taken.insert(identity(arguments.points));
  // A solve's own output may replace its input, since it repeats the disks.
  const bool repeats_input =
      arguments.command == Command::mobility || arguments.command == Command::resistance ||
      arguments.command == Command::capacitance || arguments.command == Command::elastance;
  for (const std::string* path :
       {&arguments.output, &arguments.report, &arguments.field, &arguments.plot, &arguments.stress,
        &arguments.contacts, &arguments.bodies, &arguments.summary}) {
    if (!arguments.input.empty() && (path != &arguments.output || !repeats_input))
      taken.insert(identity(arguments.input));
    if (path->empty()) continue;
    io::require_writable(*path);
    if (!io::target_of(*path).is_stream() && !taken.insert(identity(*path)).second) {
      throw InputError(*path + ": named for two different files");
    }
  }
  if (arguments.command != Command::simulate || !io::names_vtk_series(arguments.output))
    static_cast<void>(io::format_of(arguments.output));
  if (io::format_of(arguments.field) == io::Format::gsd)
    throw InputError(arguments.field + ": a GSD file holds disks, and no flow. Use .vtk or .csv");
  if (!arguments.plot.empty()) static_cast<void>(plot::is_svg(arguments.plot));
  require_table(arguments.summary, "summary");
  if (arguments.command == Command::permeability || arguments.command == Command::conductivity)
    check_tensor(arguments,
                 arguments.command == Command::permeability ? "permeability" : "conductivity");
}

}  // namespace peanut::cli
