// Where a file and the options do not quite agree, and what to do about it.
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "io/job.hpp"
#include "io/vtk_series.hpp"
#include "io/write/write.hpp"
#include "plane/geometry/wall.hpp"

namespace peanut::io {
namespace {

bool has_any(const Table& table, std::initializer_list<const char*> names) {
  return std::ranges::any_of(names, [&](const char* name) { return table.has(name); });
}

bool has_nonzero(const Table& table, std::initializer_list<const char*> names) {
  return std::ranges::any_of(names, [&](const char* name) {
    return std::ranges::any_of(table.values(name), [](double value) { return value != 0; });
  });
}

/// The headings of columns with numbers that were passed over, or nothing.
std::string numbers_passed_over(const Table& table, bool harmless_too) {
  Cells headings;
  for (const Heading& heading : table.findings.headings) {
    if (heading.has_numbers && !heading.quiet && (harmless_too || !heading.harmless) &&
        headings.size() < 6)
      headings.push_back(shown(heading.text));
  }
  return fmt::format("{}", fmt::join(headings, ", "));
}

std::string way_apart(const Table& table, std::span<const Disk> disks, const Options& options) {
  // Shrinking further than this makes another suspension.
  constexpr double least_factor = 0.94;
  double factor = 0;
  try {
    factor = shrink_factor(disks, 1e-3, options.box, options.walls);
  } catch (const GapError&) {
    return "Some centres lie outside, so check the walls";
  } catch (const DiskError& same_centre) {
    return fmt::format("Some have the same centre, as {} {} and {} do. Remove one",
                       table.place + "s", table.lines[same_centre.disks()[0]],
                       table.lines[same_centre.disks()[1]]);
  }
  if (factor >= least_factor) {
    return fmt::format(
        "Move them apart with --separate-to-gap 1e-3, or pass --shrink-to-gap 1e-3, which takes "
        "{:.2g}% of their area",
        100 * (1 - square(factor)));
  }
  return fmt::format(
      "The worst overlap is {:.0f}% of a contact distance, so check the {}. Soft disks "
      "can be moved apart with --separate-to-gap 1e-3",
      100 * (1 - factor), table.has("radius") ? "radii" : "--radius or --type-radius");
}

}  // namespace

void JobDraft::note_overruled() {
  for (const std::string column :
       {"radius", "torque", "fx", "fy", "conductivity", "voltage", "charge"}) {
    if (given->defaults.contains(column) && table.has(column)) {
      table.note(fmt::format("the column {} is used, and not --{}", column,
                             column == "fx" || column == "fy" ? "force" : column));
    }
  }
  const bool has_loads = has_any(table, {"fx", "fy", "torque"});
  const bool has_motions = has_any(table, {"vx", "vy", "omega"});
  if (given->purpose == Purpose::resistance && has_loads && !has_motions) {
    table.note("has loads and no velocities; resistance holds the disks still");
  } else if (given->purpose == Purpose::mobility && has_motions && !has_loads &&
             !table.has("held")) {
    table.note("its velocities are not used, since no disk is held");
  }
  if (given->schedule.contact_gap != 0 && table.has("time") && table.has("angle") &&
      !table.has("contact_fx") && has_nonzero(table, {"fx", "fy"})) {
    table.note("fx and fy become constant loads, with any contact forces that they hold");
  }
}

void JobDraft::note_cell() {
  const std::optional<Box>& box = options.box;
  const auto* channel = std::get_if<Channel>(&options.walls);
  if (const auto& own = table.channel; own && channel == nullptr) {
    table.note(fmt::format(
        "the file's cell is not used: {}. Pass --channel file to put walls at its edges",
        table.findings.why_no_box));
  } else if (own && std::hypot(own->length - channel->length, own->lower - channel->lower,
                               own->upper - channel->upper) > 1e-9 * own->length) {
    table.note("--channel replaces the file's own");
  }
  if (has_walls(options.walls)) {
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
  const Gradient& g = problem.background.gradient;
  const auto [x, y] = table.origin;
  const Vec2 stream{0 - (g.xx * x + g.xy * y), 0 - (g.yx * x + g.yy * y)};
  const bool to_lammps =
      !names_vtk_series(given->output) && format_of(given->output) == Format::dump;
  if ((table.findings.from_lammps || to_lammps) && !problem.background.sets_flux &&
      (stream.x != 0 || stream.y != 0)) {
    table.note(fmt::format(
        "LAMMPS's flow is zero at the cell's corner, and Peanut's at 0,0. To match LAMMPS's "
        "velocities, pass --mean-velocity {:.15g},{:.15g}",
        stream.x, stream.y));
  }
}

void note_unread(Table& table, bool radius_is_given) {
  const Findings& found = table.findings;
  if (!found.why_no_box.empty() && !table.channel)
    table.note("the file's cell is not used: " + found.why_no_box);
  if (!found.why_no_motions.empty())
    table.note("the velocities cannot be read: " + found.why_no_motions);
  if (table.has("radius") || radius_is_given) return;
  if (std::set(table.types.begin(), table.types.end()).size() > 1)
    table.note("has several types and no radii, so all are 1. See --type-radius");
  if (const std::string others = numbers_passed_over(table, true); !others.empty()) {
    table.note(
        fmt::format("no column gives the radius, so it is 1. If {} does, name it with --columns; "
                    "or see --radius",
                    others));
  }
}

std::string advise(const Table& table, std::span<const Disk> disks, const Options& options,
                   const DiskError& error) {
  if (dynamic_cast<const GapError*>(&error) == nullptr) return table.describe(error);
  const bool curable = !error.fault().starts_with("have the same centre");
  return table.describe(error) + ". " + (curable ? way_apart(table, disks, options) : "Remove one");
}

void JobDraft::require_drive() const {
  const bool any_held = std::ranges::count(problem.held, true) > 0;
  const bool any_free = std::ranges::count(problem.held, false) > 0;
  if (any_held && !table.findings.why_no_motions.empty()) {
    throw InputError(fmt::format("{}: the velocities cannot be read: {}", table.source,
                                 table.findings.why_no_motions));
  }
  const bool by_options = given->background || given->net_force || given->defaults.contains("fx") ||
                          given->defaults.contains("fy") || given->defaults.contains("torque");
  const bool has_loads = has_nonzero(table, {"fx", "fy", "torque"});
  const bool has_motions = has_nonzero(table, {"vx", "vy", "omega"});
  if (by_options || (any_free && has_loads) || (any_held && has_motions) ||
      has_nonzero(table, {"b1", "b2"}))
    return;
  std::string unread = numbers_passed_over(table, false);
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

}  // namespace peanut::io
