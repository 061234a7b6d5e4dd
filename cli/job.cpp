#include "job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/file_uses.hpp"
#include "io/public_files.hpp"
#include "plane/geometry/gaps.hpp"
#include "reading_notes.hpp"

namespace peanut::cli {
namespace {

Background background_of(const Arguments& arguments) {
  Background background{{0, arguments.shear.value_or(0), 0, 0},
                        vector_of(arguments.mean_velocity, "--mean-velocity UX,UY")};
  if (!arguments.flow_gradient.empty()) {
    const std::vector<double> g =
        numbers_of(arguments.flow_gradient, "--flow-gradient A,B,C,D", 4, 4);
    background.gradient = {g[0], g[1], g[2], g[3]};
  }
  const Vec2 speeds = vector_of(arguments.wall_speeds, "--wall-speeds U0,U1");
  background.wall_speeds = {speeds.x, speeds.y};
  background.pressure_gradient = arguments.pressure_gradient.value_or(0);
  background.sets_flux = !arguments.mean_velocity.empty();
  background.container_spin = arguments.container_spin.value_or(0);
  return background;
}

std::optional<Box> box_of(const Arguments& arguments, io::Table& table) {
  if (arguments.box.empty()) return {};
  if (arguments.box == "file") {
    if (table.box) return table.box;
    const std::string& why = table.findings.why_no_box;
    throw InputError(fmt::format(
        "{}: has no periodic cell for --box file{}{}. Give it as --box LX,LY{}", table.source,
        why.empty() ? "" : ": ", why, table.has("tilt") ? "" : "[,TILT]"));
  }
  const std::vector<double> numbers = numbers_of(arguments.box, "--box LX,LY[,TILT]", 2, 3);
  if (numbers.size() == 3) return Box{numbers[0], numbers[1], numbers[2]};
  const std::vector<double> tilts = table.values("tilt");
  const auto other = std::ranges::adjacent_find(tilts, std::not_equal_to());
  if (other != tilts.end())
    table.fail_at(other - tilts.begin() + 1, "the tilt changes. Give it as --box LX,LY,TILT");
  if (tilts[0] != 0) table.note(fmt::format("the cell takes the file's tilt, {}", tilts[0]));
  return Box{numbers[0], numbers[1], tilts[0]};
}

Walls walls_in(const Arguments& arguments, const io::Table& table) {
  if (arguments.channel != "file") return given_walls(arguments);
  if (table.channel) return *table.channel;
  throw InputError(
      table.source +
      ": is not periodic along x alone, as --channel file needs. Give it as --channel LX,Y0,Y1");
}

Problem problem_of(const Arguments& arguments, const io::Table& table) {
  Problem problem = io::problem_in(
      table, {vector_of(arguments.force, "--force FX,FY"), arguments.torque.value_or(0)});
  problem.background = background_of(arguments);
  if (!arguments.net_force.empty())
    problem.net_force = vector_of(arguments.net_force, "--net-force FX,FY");
  if (arguments.command == Command::resistance) problem.held.assign(table.rows(), true);
  if (arguments.command != Command::simulate) return problem;
  if (problem.squirmers.empty() && table.has("angle")) {
    for (const double angle : table.values("angle")) problem.squirmers.push_back({0, 0, angle});
  }
  // A run finds its own contact and joint forces, also when it starts from a frame of another.
  io::leave_applied_loads(table, problem.loads);
  return problem;
}

}  // namespace

io::ReadOptions read_options(const Arguments& arguments) {
  const Command command = arguments.command;
  io::ReadOptions options{
      .frame = arguments.frame,
      .plane = arguments.plane,
      .skip_lines = arguments.skip_lines,
      .gradient = background_of(arguments).gradient,
      .needs_motions = command == Command::resistance || command == Command::inspect,
      .needs_loads =
          command != Command::resistance && command != Command::permeability && !conducts(command),
      .any_frame = command == Command::inspect};
  options.rigid = arguments.rigid;
  if (conducts(command)) options.optional = {"conductivity"};
  if (command == Command::capacitance) options.optional.emplace_back("voltage");
  if (command == Command::elastance) options.optional.emplace_back("charge");
  if (command == Command::inspect) {
    options.optional = {"voltage", "charge", "conductivity"};
    options.is_lenient = true;
  }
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

Job::Job(const Arguments& arguments)
    : Job(arguments, io::read_table(arguments.input, read_options(arguments))) {}

Job::Job(const Arguments& arguments, io::Table frame)
    : table(std::move(frame)), options(arguments.options) {
  if (arguments.radius && !(*arguments.radius > 0)) {
    throw InputError(fmt::format("--radius must be positive, not {}", *arguments.radius));
  }
  if (arguments.radius && table.findings.radius_is_inferred) table.drop("radius");
  options.box = box_of(arguments, table);
  options.walls = walls_in(arguments, table);
  problem = problem_of(arguments, table);
  disks = table.disks(arguments.radius.value_or(1));
  note_doubts(arguments, *this);
}

Job Job::to_solve(const Arguments& arguments, Console& console) {
  Job job(arguments);
  // An output may replace its input only if it repeats all of it.
  if (const std::size_t frames = job.table.findings.frames; frames > 1) {
    io::require_distinct(
        std::array{io::FileUse{arguments.input, fmt::format("an input of {} frames", frames), true},
                   io::FileUse{arguments.output, "the output"}});
  }
  job.options.progress = console.progress();
  job.prepare(
      arguments, [&](const std::string& note) { console.say("note: " + note); },
      [&](const std::string& text) { console.chat(text); });
  return job;
}

void Job::prepare(const Arguments& arguments, const Say& note, const Say& chat) {
  std::ranges::for_each(table.notes, note);
  require_drive(arguments, *this);
  // A suspension that loses a share of its area is another one, so that is never kept quiet.
  if (const std::string change = make_gaps(arguments); !change.empty())
    (changes.value("shrink_factor", 1.0) < 0.99 ? note : chat)(change);
}

std::string Job::make_gaps(const Arguments& arguments) {
  if (!arguments.shrink_to_gap && !arguments.separate_to_gap) return {};
  const std::optional<Box> cell = options.box || has_walls(options.walls) ? options.box : table.box;
  const double before = area_fraction(disks, cell, options.walls);
  changes["area_fraction_before"] = before;
  changes["area_fraction"] = before;
  if (const auto& gap = arguments.separate_to_gap) {
    if (!problem.bodies.empty())
      throw InputError("--separate-to-gap would deform the bodies of --rigid; use --shrink-to-gap");
    Separation moved =
        naming_lines([&] { return separate_to_gap(disks, *gap, options.box, options.walls); });
    disks = std::move(moved.disks);
    changes.update(Json{{"largest_move", moved.largest_move}, {"mean_move", moved.mean_move}});
    return describe_moves(moved.largest_move, moved.mean_move);
  }
  const double gap = arguments.shrink_to_gap.value_or(0);
  const double factor =
      naming_lines([&] { return shrink_factor(disks, gap, options.box, options.walls); });
  std::string change = describe_shrinking(disks, factor, cell, options.walls);
  for (Disk& disk : disks) disk.radius *= factor;
  changes.update(Json{{"shrink_factor", factor}, {"area_fraction", before * square(factor)}});
  return change;
}

}  // namespace peanut::cli
