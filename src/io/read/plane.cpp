#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/read/formats.hpp"
#include "numerics/scalar.hpp"

namespace peanut::io {
namespace {

std::string axis_name(int axis) { return {static_cast<char>('x' + axis)}; }
int normal_of(Axes axes) { return 3 - axes[0] - axes[1]; }

double largest_in(const Table& table, const std::string& name) {
  double largest = 0;
  for (const double value : table.values(name)) largest = std::max(largest, std::abs(value));
  return largest;
}

/// The first row whose coordinate is not that of row 0.
std::optional<std::size_t> first_off_plane(const Table& table, int axis) {
  double extent = 0;
  for (int other = 0; other < 3; ++other) {
    const auto [low, high] = std::ranges::minmax(table.values(axis_name(other)));
    extent = std::max(extent, high - low);
  }
  const std::vector<double> values = table.values(axis_name(axis));
  const auto off = std::ranges::find_if(
      values, [&](double value) { return std::abs(value - values[0]) > 1e-12 * extent; });
  return off == values.end() ? std::nullopt : std::optional<std::size_t>(off - values.begin());
}

Axes axes_named(const std::string& plane) {
  if (plane != "xy" && plane != "xz" && plane != "yz")
    throw InputError(fmt::format("the plane must be xy, xz or yz, not {}", shown(plane)));
  return {plane[0] - 'x', plane[1] - 'x'};
}

Axes given_axes(Table& table, const std::string& plane) {
  const Axes axes = axes_named(plane);
  for (const int axis : axes) {
    if (table.has(axis_name(axis))) continue;
    throw InputError(
        fmt::format("{}: --plane {} needs a column \"{}\"", table.source, plane, axis_name(axis)));
  }
  const std::string normal = axis_name(normal_of(axes));
  if (first_off_plane(table, normal_of(axes))) {
    const auto [low, high] = std::ranges::minmax(table.values(normal));
    table.note(fmt::format("{} runs from {} to {}, and is passed over", normal, low, high));
  }
  return axes;
}

Axes found_axes(const Table& table) {
  const bool any_unknown = std::ranges::any_of(table.findings.headings, [](const Heading& heading) {
    return heading.name.empty() && !heading.harmless;
  });
  const std::optional<std::size_t> off = first_off_plane(table, 2);
  for (const char* name : {"x", "y"}) {
    if (table.has(name) || (off && !any_unknown)) continue;
    throw InputError(fmt::format(
        "{}: there is no column \"{}\". Name the columns with --columns, or pass --plane",
        table.source, name));
  }
  if (!off) return {0, 1};
  if (!table.has("x")) return {1, 2};
  if (!first_off_plane(table, 1)) return {0, 2};
  if (!first_off_plane(table, 0)) return {1, 2};
  const std::vector<double> z = table.values("z");
  table.fail_at(*off, fmt::format("z is {}, but {} on {} {}. The disks must lie in one plane; "
                                  "--plane xy projects them",
                                  z[*off], z[0], table.place, table.lines[0]));
}

/// Renames two components of a vector to its x and y, and drops the third.
void project(Table& table, const std::string& stem, Axes axes) {
  const std::string normal = stem + axis_name(normal_of(axes));
  if (!stem.empty() && largest_in(table, normal) > 0)
    table.note(
        fmt::format("{} is out of the plane, and passed over", shown(table.heading_of(normal))));
  table.drop(normal);
  table.rename(stem + axis_name(axes[0]), "first");
  table.rename(stem + axis_name(axes[1]), stem + "y");
  table.rename("first", stem + "x");
}

/// A spin or a torque is the part of its vector along the normal, which x, y and the normal turn
/// about as a right hand does.
void take_normal_part(Table& table, const std::string& name, Axes axes, bool needed) {
  const std::string normal = name + axis_name(normal_of(axes));
  const double scale = std::max(largest_in(table, normal), largest_in(table, name));
  for (const int axis : axes) {
    const std::string part = name + axis_name(axis);
    const std::vector<double> values = table.values(part);
    const auto tipped =
        std::ranges::find_if(values, [&](double value) { return std::abs(value) > 1e-9 * scale; });
    if (needed && tipped != values.end()) {
      table.fail_at(tipped - values.begin(),
                    fmt::format("{} is {}, but a disk can turn only about the normal of its plane. "
                                "See --plane, or pass over the column with --columns",
                                shown(table.heading_of(part)), *tipped));
    }
    table.drop(part);
  }
  std::vector<double>* values = table.find(normal);
  if (values == nullptr) return;
  for (double& value : *values) value = axes == Axes{0, 2} ? 0 - value : value;
  if (const std::vector<double>* scalars = table.find(name)) {
    const auto differs = std::ranges::mismatch(*values, *scalars).in1;
    if (differs != values->end()) {
      table.fail_at(differs - values->begin(),
                    fmt::format("two columns hold {}, and they differ. Name the columns with "
                                "--columns",
                                name));
    }
    table.drop(normal);
  }
  table.rename(normal, name);
}

/// `along` is the one periodic edge.
void take_channel(Table& table, Complex along, Complex across, double rounding) {
  if (!(std::abs(along.imag()) <= rounding && std::abs(along.real()) > 0 &&
        std::abs(across.imag()) > 0) ||
      !std::isfinite(rounding))
    return;
  const auto [lower, upper] = std::minmax({table.origin.y, table.origin.y + across.imag()});
  table.take_walls(Channel{std::abs(along.real()), lower, upper});
}

/// Sets the origin, and the box or the reason why there is none.
void take_cell(Table& table, const FileCell& cell, Axes axes) {
  const int normal = normal_of(axes);
  const auto flat = [&](const Vec3& v) { return Complex(v[axes[0]], v[axes[1]]); };
  table.origin = to_vec(flat(cell.origin));
  Complex first = flat(cell.edges[axes[0]]);
  Complex second = flat(cell.edges[axes[1]]);
  const double rounding = 1e-14 * (std::abs(first) + std::abs(second));
  if (std::abs(first.imag()) > rounding) std::swap(first, second);
  if (first.real() < 0) first = -first;
  if (second.imag() < 0) second = -second;
  const bool leaves_plane = std::ranges::any_of(
      axes, [&](int axis) { return std::abs(cell.edges[axis][normal]) > rounding; });
  std::string& why = table.findings.why_no_box;
  if (!cell.periodic[axes[0]] && !cell.periodic[axes[1]]) {
    why = "the file says that it is not periodic";
  } else if (!cell.periodic[axes[0]] || !cell.periodic[axes[1]]) {
    const int along = cell.periodic[axes[0]] ? 0 : 1;
    why = fmt::format("only {} is periodic", axis_name(axes[along]));
    if (!leaves_plane)
      take_channel(table, flat(cell.edges[axes[along]]), flat(cell.edges[axes[1 - along]]),
                   rounding);
  } else if (leaves_plane) {
    why = "its edges do not lie in the plane of the disks";
  } else if (std::abs(first.imag()) > rounding) {
    why = "its first edge is not along x";
  } else if (!(first.real() > 0 && second.imag() > 0) || !std::isfinite(rounding)) {
    why = "it has no area";
  } else {
    why.clear();
    table.box = Box{first.real(), second.imag(), second.real() + 0.0};
  }
}

void unscale(Table& table, const FileCell& cell, Axes axes) {
  std::vector<double>& x = *table.find("x");
  std::vector<double>& y = *table.find("y");
  for (std::size_t row = 0; row < x.size(); ++row) {
    const auto along = [&, u = x[row], v = y[row]](int axis) {
      return cell.origin[axis] + u * cell.edges[axes[0]][axis] + v * cell.edges[axes[1]][axis];
    };
    x[row] = along(axes[0]);
    y[row] = along(axes[1]);
  }
}

/// Disks in one row lie in two planes, and a slab's thin edge then tells which is meant.
void doubt_cell(Table& table, const FileCell& cell) {
  for (const int axis : {1, 0}) {
    const double edge = std::abs(cell.edges[axis][axis]);
    const bool thinnest = edge < std::abs(cell.edges[1 - axis][1 - axis]) &&
                          edge < std::abs(cell.edges[2][2]) && cell.periodic[2];
    if (!table.box || !thinnest || !table.has("z") || first_off_plane(table, axis)) continue;
    table.box.reset();
    table.findings.why_no_box = fmt::format(
        "it is thinnest along {}, so the plane may not be xy; pass --plane", axis_name(axis));
  }
}

/// Gives each velocity to the place that the file lists, from the image within the cell.
void unwrap_velocities(Table& table, const Box& box, const std::optional<Gradient>& gradient) {
  if (!table.has("vx")) return;
  const std::vector<double> y = table.values("y");
  std::vector<double>& vx = *table.find("vx");
  const double jump = gradient ? gradient->xy * box.ly : 0;
  std::size_t outside = 0;
  for (std::size_t row = 0; row < y.size(); ++row) {
    const double height = (y[row] - table.origin.y) / box.ly;
    double cells = std::floor(height);
    // LAMMPS wraps a disk some steps after it leaves; near an edge, its velocity shows whether yet.
    constexpr double near_edge = 0.05;
    const double share = height - cells;
    const double edge = std::round(share);
    if (jump != 0 && std::abs(share - edge) < near_edge &&
        std::abs(vx[row] / jump - (1 - edge)) < 2 * near_edge)
      cells += 2 * edge - 1;
    vx[row] += cells * jump;
    outside += cells != 0 ? 1 : 0;
  }
  if (outside == 0 || (gradient && jump == 0)) return;
  table.note(fmt::format(
      "{} of the disks lie above or below the cell. Under fix deform with remap v their velocities "
      "are those of their images within it, {}",
      outside, gradient ? "so vx is moved to the unwrapped place" : "so give the shear rate"));
}

}  // namespace

Table into_plane(Reading reading, const ReadOptions& options) {
  Table& table = reading.table;
  // Renamed columns are in the plane already; only the cell has yet to follow them.
  if (reading.renamed_axes && !options.plane.empty() &&
      axes_named(options.plane) != reading.renamed_axes) {
    throw InputError(table.source + ": --columns and --plane give different planes");
  }
  const Axes axes = options.plane.empty() || reading.renamed_axes
                        ? found_axes(table)
                        : given_axes(table, options.plane);
  const Axes of_file = reading.renamed_axes.value_or(axes);
  table.findings.plane = axis_name(of_file[0]) + axis_name(of_file[1]);
  if (axes != Axes{0, 1}) {
    table.note(
        fmt::format("the disks lie in the {0}-{1} plane, so {0} and {1} are taken as x and y",
                    axis_name(axes[0]), axis_name(axes[1])));
  }
  if (reading.cell) take_cell(table, *reading.cell, of_file);
  if (reading.cell && options.plane.empty() && of_file == Axes{0, 1})
    doubt_cell(table, *reading.cell);
  for (const char* stem : {"", "v", "f"}) project(table, stem, axes);
  const bool needs_motions = options.needs_motions || largest_in(table, "held") > 0;
  take_normal_part(table, "omega", axes, needs_motions);
  take_normal_part(table, "torque", axes, options.needs_loads);
  if (reading.scaled && reading.cell) unscale(table, *reading.cell, of_file);
  if (reading.velocities_are_wrapped && table.box && needs_motions)
    unwrap_velocities(table, *table.box, options.gradient);
  return std::move(table);
}

}  // namespace peanut::io
