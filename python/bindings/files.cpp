// Reading, writing and generating disks.
#include "io/files.hpp"

#include <nanobind/stl/map.h>

#include "arrays.hpp"
#include "io/inspection.hpp"
#include "io/read/read.hpp"
#include "io/results.hpp"
#include "io/write/write.hpp"

namespace peanut::python {
namespace {

/// Labels are the file's own bytes, which need not be UTF-8.
nb::list labels_of(const std::vector<std::string>& labels) {
  nb::list list;
  for (const std::string& label : labels)
    list.append(nb::bytes(label.data(), label.size()).attr("decode")("utf-8", "replace"));
  return list;
}

io::ReadOptions make_read_options(const io::Cells& names,
                                  const std::map<std::string, double>& type_radius,
                                  std::optional<long> frame, const std::string& plane,
                                  std::optional<std::size_t> skip_lines,
                                  std::optional<double> shear) {
  io::ReadOptions options{names, type_radius, frame, plane, skip_lines};
  if (shear) options.gradient = Gradient{0, *shear, 0, 0};
  return options;
}

nb::tuple read_table(const std::string& path, const io::ReadOptions& options) {
  io::Table table = unlocked([&] { return io::read_table(path, options); });
  io::note_unread(table);
  nb::dict columns;
  for (const io::Column& column : table.columns)
    columns[column.name.c_str()] = array_of(column.values);
  return nb::make_tuple(columns, labels_of(table.ids), labels_of(table.types), sides_of(table.box),
                        std::array{table.origin.x, table.origin.y}, labels_of(table.notes));
}

std::string inspect_file(const std::string& path, io::ReadOptions options) {
  options.any_frame = true;
  return unlocked([&] {
    io::Table table = io::read_table(path, options);
    io::note_unread(table);
    return io::json_text(io::inspect(table, table.disks(), table.box));
  });
}

void write_table(const std::string& path, const io::Table& table,
                 const std::optional<io::Grid>& grid = {}) {
  io::require_writable(path);
  unlocked([&] { io::write_file(path, io::format_table(table, io::format_of(path), 0, grid)); });
}

void write_disks(const std::string& path, const Input& disks, const std::optional<Triple>& box,
                 std::array<double, 2> origin, const std::vector<std::string>& ids,
                 const Problem* problem, const Solution* solution) {
  const std::vector<Disk> rows = rows_of<Disk>(disks);
  io::Table table = solution != nullptr ? io::solution_table(rows, *problem, *solution, box_of(box))
                                        : io::disk_table(rows, box_of(box));
  table.ids = ids;
  table.origin = {origin[0], origin[1]};
  write_table(path, table);
}

void write_flow(const std::string& path, const Solution& solution, const Input& given,
                std::size_t columns) {
  const std::vector<Vec2> points = rows_of<Vec2>(given);
  std::optional<io::Grid> grid;
  if (columns > 0) grid = io::Grid{points.front(), points.back(), columns, points.size() / columns};
  write_table(path, io::flow_table(points, unlocked([&] { return solution.flow_at(points); })),
              grid);
}

nb::tuple packing(std::size_t count, double fraction, double min_gap, std::uint64_t seed,
                  const std::vector<double>& radii, bool spread, bool periodic, int sweeps,
                  double power_law, bool jammed) {
  const Packing made = unlocked([&] {
    return generate_packing(
        {count, fraction, min_gap, seed, radii, spread, periodic, sweeps, {}, power_law, jammed});
  });
  return nb::make_tuple(array_of(made.disks), made.box.lx);
}

}  // namespace

void bind_files(nb::module_& module) {
  using nb::arg;
  const nb::class_<io::ReadOptions> options(module, "ReadOptions");
  module.def("make_read_options", make_read_options, arg(), arg(), arg().none(), arg(),
             arg().none(), arg().none());
  module.def("read_table", read_table);
  module.def("inspect", inspect_file);
  module.def("write_disks", write_disks, arg(), arg(), arg().none(), arg(), arg(), arg().none(),
             arg().none());
  module.def("write_flow", write_flow);
  module.def("packing", packing);
  module.def("cluster", [](std::size_t count, double gap, std::uint64_t seed, double radius) {
    return array_of(unlocked([&] { return generate_cluster(count, gap, seed, radius); }));
  });
  module.def("hexagon", [](std::size_t count, double gap, double radius) {
    return array_of(generate_hexagon(count, gap, radius));
  });
  module.def("line", [](std::size_t count, double gap, double radius) {
    return array_of(generate_line(count, gap, radius));
  });
}

}  // namespace peanut::python
