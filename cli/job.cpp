#include "job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "io/files.hpp"
#include "io/paths.hpp"
#include "io/read.hpp"

namespace peanut::cli {
namespace {

Vec2 vector_of(const std::string& text, const char* form) {
  if (text.empty()) return {};
  const std::vector<double> numbers = numbers_of(text, form, 2, 2);
  return {numbers[0], numbers[1]};
}

io::ReadOptions read_options(const Arguments& arguments) {
  io::ReadOptions options{.frame = arguments.frame};
  io::split(arguments.columns, ',', options.columns);
  io::Cells entries;
  io::split(arguments.type_radius, ',', entries);
  for (const std::string& entry : entries) {
    const std::size_t equals = entry.find('=');
    const double radius = equals == std::string::npos
                              ? 0
                              : io::parse_number(io::trimmed(entry.substr(equals + 1))).value_or(0);
    if (!(radius > 0) ||
        !options.type_radius.emplace(io::trimmed(entry.substr(0, equals)), radius).second) {
      throw InputError(fmt::format(
          "--type-radius needs each type once with a positive radius, as in 1=0.5,2=0.7; not {}",
          io::shown(entry)));
    }
  }
  return options;
}

std::optional<Box> box_of(const Arguments& arguments, const io::Table& table, Console& console) {
  if (arguments.box == "file") {
    if (!table.box)
      throw InputError(table.source +
                       ": has no periodic cell for --box file. Give it as --box LX,LY[,TILT]");
    return table.box;
  }
  if (arguments.box.empty()) {
    if (table.box)
      console.say(
          fmt::format("note: {}: the file's periodic box is not used. Pass --box file to use it.",
                      table.source));
    return {};
  }
  std::vector<double> numbers = numbers_of(arguments.box, "--box LX,LY[,TILT]", 2, 3);
  numbers.resize(3);
  const Box box{numbers[0], numbers[1], numbers[2]};
  if (table.box && std::hypot(table.box->lx - box.lx, table.box->ly - box.ly,
                              table.box->tilt - box.tilt) > 1e-9 * box.lx) {
    console.say(fmt::format("note: {}: --box replaces the file's own periodic box.", table.source));
  }
  return box;
}

Background background_of(const Arguments& arguments) {
  Background background{{0, arguments.shear.value_or(0), 0, 0},
                        vector_of(arguments.mean_velocity, "--mean-velocity UX,UY")};
  if (!arguments.flow_gradient.empty()) {
    const std::vector<double> g =
        numbers_of(arguments.flow_gradient, "--flow-gradient A,B,C,D", 4, 4);
    background.gradient = {g[0], g[1], g[2], g[3]};
  }
  return background;
}

Problem problem_of(const Arguments& arguments, const io::Table& table) {
  Problem problem{.background = background_of(arguments)};
  if (!arguments.net_force.empty())
    problem.net_force = vector_of(arguments.net_force, "--net-force FX,FY");
  const Vec2 force = vector_of(arguments.force, "--force FX,FY");
  const auto has = [&](const char* name) { return table.find(name) != nullptr; };
  const auto for_each_row = [&](const std::array<const char*, 3>& names,
                                std::array<double, 3> fallback, const auto& take) {
    const std::array columns{table.values(names[0], fallback[0]),
                             table.values(names[1], fallback[1]),
                             table.values(names[2], fallback[2])};
    for (std::size_t i = 0; i < table.rows(); ++i)
      take(columns[0][i], columns[1][i], columns[2][i]);
  };
  for_each_row({"fx", "fy", "torque"}, {force.x, force.y, arguments.torque.value_or(0)},
               [&](double x, double y, double torque) {
                 problem.loads.push_back({{x, y}, torque});
               });
  for_each_row({"vx", "vy", "omega"}, {}, [&](double x, double y, double spin) {
    problem.motions.push_back({{x, y}, spin});
  });
  if (has("b1") || has("b2") || (has("angle") && arguments.command == Command::simulate)) {
    for_each_row({"b1", "b2", "angle"}, {}, [&](double b1, double b2, double angle) {
      problem.squirmers.push_back({b1, b2, angle});
    });
  }
  for (const double held : table.values("held"))
    problem.held.push_back(held != 0 || arguments.command == Command::resistance);
  return problem;
}

void note_unused(const Arguments& arguments, const io::Table& table, Console& console) {
  const auto has = [&](const char* name) { return table.find(name) != nullptr; };
  const auto overruled = [&](bool given, const char* option, const char* column) {
    if (given && has(column))
      console.say(fmt::format("note: {}: the column {} is used, and not {}.", table.source, column,
                              option));
  };
  overruled(arguments.radius.has_value(), "--radius", "radius");
  overruled(arguments.torque.has_value(), "--torque", "torque");
  overruled(!arguments.force.empty(), "--force", "fx");
  overruled(!arguments.force.empty(), "--force", "fy");
  const bool has_loads = has("fx") || has("fy") || has("torque");
  const bool has_motions = has("vx") || has("vy") || has("omega");
  if (arguments.command == Command::resistance && has_loads && !has_motions) {
    console.say(fmt::format(
        "note: {}: has loads and no velocities; resistance holds the disks still.", table.source));
  } else if (arguments.command == Command::mobility && has_motions && !has_loads && !has("held")) {
    console.say(
        fmt::format("note: {}: its velocities are not used, since no disk is held.", table.source));
  }
  if (!has("radius") && !arguments.radius &&
      std::set(table.types.begin(), table.types.end()).size() > 1) {
    console.say(
        fmt::format("note: {}: has several types and no radii, so all are 1. See --type-radius.",
                    table.source));
  }
}

}  // namespace

Job::Job(const Arguments& arguments, Console& console)
    : table(io::read_table(arguments.input, read_options(arguments))), options(arguments.options) {
  if (arguments.radius && !(*arguments.radius > 0)) {
    throw InputError(fmt::format("--radius must be positive, not {}", *arguments.radius));
  }
  for (const std::string& note : table.notes) console.say("note: " + note);
  note_unused(arguments, table, console);
  options.box = box_of(arguments, table, console);
  options.progress = console.progress();
  problem = problem_of(arguments, table);
  const std::array columns{table.values("x"), table.values("y"),
                           table.values("radius", arguments.radius.value_or(1))};
  for (std::size_t i = 0; i < table.rows(); ++i)
    disks.push_back({{columns[0][i], columns[1][i]}, columns[2][i]});
  if (!arguments.shrink_to_gap) return;
  const double gap = *arguments.shrink_to_gap;
  const double factor = naming_lines([&] { return shrink_factor(disks, gap, options.box); });
  for (Disk& disk : disks) disk.radius *= factor;
  shrink = factor;
  console.chat(fmt::format("All radii are scaled by the factor {:.10g}.", factor));
}

void check_outputs(const Arguments& arguments) {
  namespace fs = std::filesystem;
  const auto identity = [](const std::string& path) { return io::target_of(path).path; };
  std::set<fs::path> taken;
  if (!arguments.points.empty()) taken.insert(identity(arguments.points));
  // A solve's own output may replace its input, since it repeats the disks.
  const bool repeats_input =
      arguments.command == Command::mobility || arguments.command == Command::resistance;
  for (const std::string* path : {&arguments.output, &arguments.report, &arguments.field,
                                  &arguments.plot, &arguments.stress}) {
    if (!arguments.input.empty() && (path != &arguments.output || !repeats_input))
      taken.insert(identity(arguments.input));
    if (path->empty()) continue;
    io::require_writable(*path);
    if (!io::target_of(*path).is_stream() && !taken.insert(identity(*path)).second) {
      throw InputError(*path + ": named for two different files");
    }
  }
  for (const std::string* path : {&arguments.output, &arguments.field})
    static_cast<void>(io::format_of(*path));
  if (!arguments.plot.empty()) static_cast<void>(io::is_svg(arguments.plot));
}

}  // namespace peanut::cli
