#include "io/job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files.hpp"
#include "plane/geometry/wall.hpp"

namespace peanut {
namespace io {
namespace {

using FromFile = JobOptions::FromFile;

bool conducts(Purpose purpose) {
  return purpose == Purpose::capacitance || purpose == Purpose::elastance ||
         purpose == Purpose::conductivity;
}

bool finds_motions(Purpose purpose) {
  return purpose == Purpose::mobility || purpose == Purpose::simulate;
}

double default_of(const JobOptions& given, const char* column, double otherwise = 0) {
  return given.defaults.contains(column) ? given.defaults.at(column) : otherwise;
}

double tilt_in(Table& table) {
  const std::vector<double> tilts = table.values("tilt");
  const auto other = std::ranges::adjacent_find(tilts, std::not_equal_to());
  if (other != tilts.end())
    table.fail_at(other - tilts.begin() + 1, "the tilt changes. Give it as --box LX,LY,TILT");
  if (tilts[0] != 0) table.note(fmt::format("the cell takes the file's tilt, {}", tilts[0]));
  return tilts[0];
}

void take_bounds(Table& table, FromFile part, Options& options) {
  if (part == FromFile::box && !table.box) {
    const std::string& why = table.findings.why_no_box;
    throw InputError(fmt::format(
        "{}: has no periodic cell for --box file{}{}. Give it as --box LX,LY{}", table.source,
        why.empty() ? "" : ": ", why, table.has("tilt") ? "" : "[,TILT]"));
  }
  if (part == FromFile::channel && !table.channel) {
    throw InputError(
        table.source +
        ": is not periodic along x alone, as --channel file needs. Give it as --channel LX,Y0,Y1");
  }
  if (table.box && (part == FromFile::box || part == FromFile::any)) options.box = table.box;
  if (table.channel && (part == FromFile::channel || part == FromFile::any))
    options.walls = *table.channel;
  if (options.box && part == FromFile::tilt) options.box->tilt = tilt_in(table);
}

/// `fallback` stands in for absent loads.
Problem problem_in(const Table& table, const Load& fallback = {}) {
  const std::array loads{table.values("fx", fallback.force.x), table.values("fy", fallback.force.y),
                         table.values("torque", fallback.torque)};
  const std::array motions{table.values("vx"), table.values("vy"), table.values("omega")};
  const std::array squirmers{table.values("b1"), table.values("b2"), table.values("angle")};
  const std::vector<double> held = table.values("held");
  const bool any_swims = table.has("b1") || table.has("b2");
  Problem problem;
  for (std::size_t i = 0; i < table.rows(); ++i) {
    problem.loads.push_back({{loads[0][i], loads[1][i]}, loads[2][i]});
    problem.motions.push_back({{motions[0][i], motions[1][i]}, motions[2][i]});
    problem.held.push_back(held[i] != 0);
    if (any_swims) problem.squirmers.push_back({squirmers[0][i], squirmers[1][i], squirmers[2][i]});
  }
  if (const std::vector<double>* bodies = table.find("body"))
    problem.bodies.assign(bodies->begin(), bodies->end());
  return problem;
}

/// Leaves the applied part of the loads in a frame of a run.
void leave_applied_loads(const Table& table, std::span<Load> loads) {
  for (const std::string part : {"contact", "joint"}) {
    const std::array parts{table.values(part + "_fx"), table.values(part + "_fy"),
                           table.values(part + "_torque")};
    for (std::size_t i = 0; i < loads.size(); ++i)
      loads[i] = {{loads[i].force.x - parts[0][i], loads[i].force.y - parts[1][i]},
                  loads[i].torque - parts[2][i]};
  }
}

DiskTable disk_file(const Table& table, std::vector<Disk> disks, Problem problem) {
  DiskFile file{std::move(disks), table.box,   table.origin,          std::move(problem),
                table.ids,        table.types, table.findings.frames, table.notes};
  file.channel = table.channel;
  for (const auto& [name, values] :
       {std::pair("voltage", &file.voltages), std::pair("charge", &file.charges),
        std::pair("conductivity", &file.conductivities)}) {
    if (table.has(name)) *values = table.values(name);
  }
  file.applied_loads = problem_in(table).loads;
  leave_applied_loads(table, file.applied_loads);
  return {std::move(file), table.columns};
}

Problem problem_of(const Table& table, const JobOptions& given) {
  Problem problem = problem_in(
      table, {{default_of(given, "fx"), default_of(given, "fy")}, default_of(given, "torque")});
  problem.background = given.background.value_or(Background{});
  problem.net_force = given.net_force;
  if (given.purpose == Purpose::resistance) problem.held.assign(table.rows(), true);
  if (given.purpose != Purpose::simulate) return problem;
  if (problem.squirmers.empty() && table.has("angle")) {
    for (const double angle : table.values("angle")) problem.squirmers.push_back({0, 0, angle});
  }
  // A run finds its own contact and joint forces, also when it starts from a frame of another.
  leave_applied_loads(table, problem.loads);
  return problem;
}

/// A column, or else its default. A row of finite conductivity may be empty, and then gives zero.
std::vector<double> needed_column(const Table& table, const JobOptions& given, const char* name,
                                  std::span<const double> conductivities = {}) {
  if (!table.has(name) && !given.defaults.contains(name)) {
    table.fail_at(
        0, fmt::format("there is no column \"{0}\". Add it, name it with --columns, or pass --{0}",
                       name));
  }
  std::vector<double> values = table.values(name, default_of(given, name));
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!std::isnan(values[row])) continue;
    if (conductivities.empty() || std::isinf(conductivities[row]))
      table.fail_at(row, fmt::format("the cell for {} is missing", name));
    values[row] = 0;
  }
  return values;
}

void take_conduction(const Table& table, JobOptions given, DiskFile& file) {
  if (given.purpose != Purpose::conductivity) given.defaults.emplace("conductivity", HUGE_VAL);
  file.conductivities = needed_column(table, given, "conductivity");
  if (given.purpose == Purpose::capacitance)
    file.voltages = needed_column(table, given, "voltage", file.conductivities);
  if (given.purpose == Purpose::elastance)
    file.charges = needed_column(table, given, "charge", file.conductivities);
}

/// An output may replace its input only if it repeats all of it.
Table read_frame(const std::string& path, const JobOptions& given) {
  Table table = read_table(path, read_options(given));
  if (const std::size_t frames = table.findings.frames; frames > 1) {
    require_distinct({{path, fmt::format("an input of {} frames", frames), FileUse::Kind::input},
                      {given.output, "the output"}});
  }
  return table;
}

}  // namespace

ReadOptions read_options(const JobOptions& given) {
  ReadOptions options{given.file};
  if (options.shear) options.gradient = Gradient{0, *options.shear, 0, 0};
  if (given.background) options.gradient = given.background->gradient;
  if (given.purpose == Purpose::inspect) {
    options.optional = {"voltage", "charge", "conductivity"};
    options.is_lenient = true;
    return options;
  }
  options.needs_motions = given.purpose == Purpose::resistance;
  options.needs_loads = finds_motions(given.purpose);
  if (conducts(given.purpose)) options.optional = {"conductivity"};
  if (given.purpose == Purpose::capacitance) options.optional.emplace_back("voltage");
  if (given.purpose == Purpose::elastance) options.optional.emplace_back("charge");
  return options;
}

JobDraft::JobDraft(Table frame, const JobOptions& chosen)
    : given(&chosen), table(std::move(frame)), options(chosen.options) {
  for (const auto& [column, value] : chosen.defaults) {
    constexpr std::array known{"radius", "fx", "fy", "torque", "voltage", "charge", "conductivity"};
    if (std::ranges::count(known, column) == 0)
      throw InputError(fmt::format("{} can have no default; only {} can", shown(column),
                                   fmt::join(known, ", ")));
  }
  const double radius = default_of(chosen, "radius", 1);
  const bool radius_is_given = chosen.defaults.contains("radius");
  if (!(radius > 0)) throw InputError(fmt::format("--radius must be positive, not {}", radius));
  if (radius_is_given && table.findings.radius_is_inferred) table.drop("radius");
  take_bounds(table, chosen.from_file, options);
  problem = problem_of(table, chosen);
  disks = table.disks(radius);
  note_overruled();
  note_unread(table, radius_is_given);
  note_cell();
}

std::string JobDraft::make_gaps() {
  if (!given->gaps.shrink_to_gap && !given->gaps.separate_to_gap) return {};
  const std::optional<Box> cell = options.box || has_walls(options.walls) ? options.box : table.box;
  const double before = area_fraction(disks, cell, options.walls);
  changes = {{"area_fraction_before", before}};
  try {
    repair = repair_gaps(disks, given->gaps, options.box, options.walls, problem.bodies);
  } catch (const DiskError& error) {
    throw InputError(advise(table, disks, options, error));
  }
  changes.emplace_back("area_fraction", before * square(repair.shrink_factor.value_or(1)));
  if (repair.shrink_factor) {
    changes.emplace_back("shrink_factor", *repair.shrink_factor);
  } else {
    changes.emplace_back("largest_move", repair.largest_move);
    changes.emplace_back("mean_move", repair.mean_move);
  }
  return repair.describe(disks, cell, options.walls);
}

}  // namespace io

DiskFile read_disks(const std::filesystem::path& path, const FileOptions& options) {
  return read_disk_table(path, options);
}

DiskTable read_disk_table(const std::filesystem::path& path, const FileOptions& options) {
  io::Table table = io::read_table(path, io::read_options({Purpose::inspect, options}));
  io::note_unread(table);
  return io::disk_file(table, table.disks(), io::problem_in(table));
}

Job::Job(const std::string& path, const JobOptions& given, const Say& say)
    : Job(io::read_frame(path, given), given, say) {}

Job::Job(io::Table table, const JobOptions& given, const Say& say) {
  io::JobDraft draft(std::move(table), given);
  if (say) {
    for (const std::string& note : draft.table.notes) say(note, true);
  }
  if (io::finds_motions(given.purpose) || given.purpose == Purpose::resistance)
    draft.require_drive();
  // A suspension that loses a share of its area is another one, so that is never kept quiet.
  if (const std::string change = draft.make_gaps(); say && !change.empty())
    say(change, draft.repair.shrink_factor.value_or(1) < 0.99);
  options = std::move(draft.options);
  changes = std::move(draft.changes);
  file = io::disk_file(draft.table, std::move(draft.disks), std::move(draft.problem));
  file.box = options.box;
  const auto* channel = std::get_if<Channel>(&options.walls);
  file.channel = channel != nullptr ? std::optional(*channel) : std::nullopt;
  if (io::conducts(given.purpose)) io::take_conduction(draft.table, given, file);
  table_ = std::make_shared<const io::Table>(std::move(draft.table));
}

std::string Job::explain(const DiskError& error) const {
  return io::advise(*table_, file.disks, options, error);
}

}  // namespace peanut
