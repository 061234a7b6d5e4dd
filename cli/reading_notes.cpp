#include "reading_notes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text.hpp"
#include "io/vtk_series.hpp"
#include "plane/geometry/wall.hpp"

namespace peanut::cli {
namespace {

bool has_any(const io::Table& table, std::initializer_list<const char*> names) {
  return std::ranges::any_of(names, [&](const char* name) { return table.has(name); });
}

bool has_nonzero(const io::Table& table, std::initializer_list<const char*> names) {
  return std::ranges::any_of(names, [&](const char* name) {
    return std::ranges::any_of(table.values(name), [](double value) { return value != 0; });
  });
}

void note_overruled(const Arguments& arguments, io::Table& table) {
  const auto overruled = [&](bool given, const char* option, const char* column) {
    if (given && table.has(column))
      table.note(fmt::format("the column {} is used, and not {}", column, option));
  };
  overruled(arguments.radius.has_value(), "--radius", "radius");
  overruled(arguments.torque.has_value(), "--torque", "torque");
  overruled(!arguments.force.empty(), "--force", "fx");
  overruled(!arguments.force.empty(), "--force", "fy");
  overruled(!arguments.conductivity.empty(), "--conductivity", "conductivity");
  overruled(arguments.voltage.has_value(), "--voltage", "voltage");
  overruled(arguments.charge.has_value(), "--charge", "charge");
  const bool has_loads = has_any(table, {"fx", "fy", "torque"});
  const bool has_motions = has_any(table, {"vx", "vy", "omega"});
  if (arguments.command == Command::resistance && has_loads && !has_motions) {
    table.note("has loads and no velocities; resistance holds the disks still");
  } else if (arguments.command == Command::mobility && has_motions && !has_loads &&
             !table.has("held")) {
    table.note("its velocities are not used, since no disk is held");
  }
  if (arguments.contact_gap != 0 && table.has("time") && table.has("angle") &&
      !table.has("contact_fx") && has_nonzero(table, {"fx", "fy"})) {
    table.note("fx and fy become constant loads, with any contact forces that they hold");
  }
}

void note_cell(const Arguments& arguments, Job& job) {
  io::Table& table = job.table;
  const std::optional<Box>& box = job.options.box;
  const auto* channel = std::get_if<Channel>(&job.options.walls);
  if (const auto& own = table.channel; own && channel == nullptr) {
    table.note(fmt::format(
        "the file's cell is not used: {}. Pass --channel file to put walls at its edges",
        table.findings.why_no_box));
  } else if (own && std::hypot(own->length - channel->length, own->lower - channel->lower,
                               own->upper - channel->upper) > 1e-9 * own->length) {
    table.note("--channel replaces the file's own");
  }
  if (has_walls(job.options.walls)) {
    if (table.box) table.note("the walls replace the file's periodic box");
    return;
  }
  if (!box && table.box) {
    table.note("the file's periodic box is not used. Pass --box file to use it");
  } else if (!box && table.has("tilt")) {
    table.note("its tilt is not used, since there is no cell. Pass --box LX,LY");
  } else if (box && table.box &&
             std::hypot(table.box->lx - box->lx, table.box->ly - box->ly,
                        table.box->tilt - box->tilt) > 1e-9 * box->lx) {
    table.note("--box replaces the file's own periodic box");
  } else if (box && !table.box && table.has("tilt") && table.values("tilt")[0] != box->tilt) {
    table.note("--box replaces the file's own tilt");
  }
  const Gradient& g = job.problem.background.gradient;
  const auto [x, y] = table.origin;
  const Vec2 stream{0 - (g.xx * x + g.xy * y), 0 - (g.yx * x + g.yy * y)};
  const bool to_lammps = !io::names_vtk_series(arguments.output) &&
                         io::format_of(arguments.output) == io::Format::dump;
  if ((table.findings.from_lammps || to_lammps) && arguments.mean_velocity.empty() &&
      (stream.x != 0 || stream.y != 0)) {
    table.note(fmt::format(
        "LAMMPS's flow is zero at the cell's corner, and Peanut's at 0,0. To match LAMMPS's "
        "velocities, pass --mean-velocity {:.15g},{:.15g}",
        stream.x, stream.y));
  }
}

}  // namespace

void note_doubts(const Arguments& arguments, Job& job) {
  note_overruled(arguments, job.table);
  io::note_unread(job.table, arguments.radius.has_value());
  note_cell(arguments, job);
}

void require_drive(const Arguments& arguments, const Job& job) {
  if (arguments.command == Command::permeability || conducts(arguments.command)) return;
  const io::Table& table = job.table;
  const bool any_held = std::ranges::count(job.problem.held, true) > 0;
  const bool any_free = std::ranges::count(job.problem.held, false) > 0;
  if (any_held && !table.findings.why_no_motions.empty()) {
    throw InputError(fmt::format("{}: the velocities cannot be read: {}", table.source,
                                 table.findings.why_no_motions));
  }
  const bool by_options =
      arguments.torque || arguments.shear || arguments.pressure_gradient ||
      arguments.container_spin ||
      !(arguments.force + arguments.flow_gradient + arguments.mean_velocity + arguments.wall_speeds)
           .empty() ||
      !arguments.net_force.empty();
  const bool has_loads = has_nonzero(table, {"fx", "fy", "torque"});
  const bool has_motions = has_nonzero(table, {"vx", "vy", "omega"});
  if (by_options || (any_free && has_loads) || (any_held && has_motions) ||
      has_nonzero(table, {"b1", "b2"}))
    return;
  std::string unread = io::numbers_passed_over(table, false);
  // A simulation saves its velocities unasked, but in a table they are meant.
  const bool states_zeros =
      has_any(table, any_free ? std::initializer_list<const char*>{"fx", "fy", "torque"}
                              : std::initializer_list<const char*>{"vx", "vy", "omega"});
  if (unread.empty() && table.findings.format == "table" && !states_zeros)
    unread = has_loads ? "the loads" : has_motions ? "the velocities" : "";
  if (unread.empty()) return;
  throw InputError(fmt::format(
      "{}: nothing drives the disks, so every result would be zero, and the solve passes over {}. "
      "It reads {}; name them with --columns. If zeros are meant, pass --mean-velocity 0,0",
      table.source, unread, any_free ? "fx, fy and torque" : "vx, vy and omega"));
}

}  // namespace peanut::cli
