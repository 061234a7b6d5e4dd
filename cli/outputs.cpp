#include "outputs.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "io/files.hpp"
#include "io/paths.hpp"
#include "io/recorder.hpp"
#include "io/text.hpp"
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

/// All that is read, but for the file of disks itself.
std::vector<io::FileUse> other_inputs(const Arguments& arguments) {
  std::vector<io::FileUse> uses{{arguments.points, "--points", true},
                                {arguments.scheduler, "--scheduler", true}};
  if (names_shape_file(arguments.shape)) uses.push_back({arguments.shape, "--shape", true});
  std::error_code absent;
  const std::string& input = arguments.input;
  if (io::names_vtk_series(input) && std::filesystem::is_regular_file(input, absent)) {
    for (const io::SeriesEntry& entry : io::parse_series(io::read_bytes(input), input))
      uses.push_back({io::beside(input, entry.name), "a frame of the input", true});
  }
  return uses;
}

void check_distinct(const Arguments& arguments) {
  std::vector<io::FileUse> uses = other_inputs(arguments);
  uses.insert(uses.end(), {{arguments.report, "--report"},
                           {arguments.field, "--field"},
                           {arguments.plot, "--plot"},
                           {arguments.summary, "--summary"},
                           {"/dev/fd/2", "standard error"}});
  if (!arguments.summary.empty() && !io::target_of(arguments.summary).is_stream())
    uses.push_back({arguments.summary + ".cases", "the saved cases of " + arguments.summary});
  const io::FileUse input{arguments.input, "the input", true};
  if (arguments.command == Command::simulate) {
    uses.push_back(input);
    return io::require_distinct({.trajectory = arguments.output,
                                 .stress = arguments.stress,
                                 .contacts = arguments.contacts,
                                 .bodies = arguments.bodies},
                                uses);
  }
  uses.push_back({arguments.bodies, "--bodies"});
  const io::FileUse output{arguments.frames ? "" : arguments.output, "the output"};
  // A solve's own output may replace its input, since it repeats the disks.
  const bool repeats_input =
      arguments.command == Command::mobility || arguments.command == Command::resistance ||
      arguments.command == Command::capacitance || arguments.command == Command::elastance;
  if (!repeats_input) io::require_distinct(std::array{input, output});
  for (const io::FileUse& last : {input, output}) {
    uses.push_back(last);
    io::require_distinct(uses);
    uses.pop_back();
  }
}

}  // namespace

void check_outputs(const Arguments& arguments) {
  for (const std::string* path :
       {&arguments.output, &arguments.report, &arguments.field, &arguments.plot, &arguments.stress,
        &arguments.contacts, &arguments.bodies, &arguments.summary}) {
    if (!path->empty()) io::require_writable(*path);
  }
  check_distinct(arguments);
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
