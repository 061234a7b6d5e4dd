// Reading, writing and generating disks.
#include <nanobind/stl/map.h>

#include "arrays.hpp"
#include "io/inspection.hpp"
#include "io/public_files.hpp"
#include "io/results.hpp"
#include "io/write/write.hpp"
#include "plane/geometry/gaps.hpp"

namespace peanut::python {
namespace {

nb::list labels_of(const std::vector<std::string>& labels) {
  nb::list list;
  for (const std::string& label : labels) list.append(text_of(label));
  return list;
}

FileOptions make_file_options(const io::Cells& names,
                              const std::map<std::string, double>& type_radius,
                              std::optional<long> frame, const std::string& plane,
                              std::optional<std::size_t> skip_lines, std::optional<double> shear,
                              const std::string& rigid) {
  return {names, type_radius, frame, plane, skip_lines, shear, rigid};
}

nb::tuple read_table(const nb::bytes& name, const FileOptions& options) {
  const std::string path = string_of(name);
  io::Table table = unlocked([&] { return io::read_table(path, io::read_options(options)); });
  io::note_unread(table);
  nb::dict columns;
  for (const io::Column& column : table.columns)
    columns[column.name.c_str()] = array_of(column.values);
  std::optional<Triple> channel;
  if (const auto& own = table.channel) channel = {own->length, own->lower, own->upper};
  return nb::make_tuple(columns, labels_of(table.ids), labels_of(table.types), sides_of(table.box),
                        std::array{table.origin.x, table.origin.y}, labels_of(table.notes),
                        channel);
}

std::string inspect_file(const nb::bytes& name, const FileOptions& given) {
  const std::string path = string_of(name);
  io::ReadOptions options = io::read_options(given);
  options.any_frame = true;
  return unlocked([&] {
    io::Table table = io::read_table(path, options);
    io::note_unread(table);
    return io::json_text(
        io::inspect(table, table.disks(),
                    {.box = table.box, .walls = table.channel ? *table.channel : Walls()}));
  });
}

DiskFile make_file(const Input& disks, const std::optional<Triple>& box,
                   std::array<double, 2> origin, const std::vector<nb::bytes>& ids,
                   const std::optional<Triple>& channel, const std::vector<std::int64_t>& bodies) {
  DiskFile file{rows_of<Disk>(disks), box_of(box), {origin[0], origin[1]}};
  file.problem.bodies = bodies;
  file.channel = channel_of(channel);
  for (const nb::bytes& id : ids) file.ids.push_back(string_of(id));
  return file;
}

void save_disks(const nb::bytes& name, const DiskFile& file, const Solution* solution) {
  const std::string path = string_of(name);
  unlocked([&] {
    solution != nullptr ? write_solution(path, file, *solution) : write_disks(path, file);
  });
}

void save_flow(const nb::bytes& name, const Solution& solution, const Input& given,
               std::size_t columns) {
  const std::string path = string_of(name);
  const std::vector<Vec2> points = rows_of<Vec2>(given);
  std::optional<io::Grid> grid;
  if (columns > 0) grid = io::Grid{points.front(), points.back(), columns, points.size() / columns};
  unlocked([&] { io::write_table(path, io::flow_table(points, solution.flow_at(points)), grid); });
}

nb::tuple packing(std::size_t count, double fraction, double min_gap, std::uint64_t seed,
                  const std::vector<double>& radii, bool spread, bool periodic, int sweeps,
                  double power_law, bool jammed, const std::optional<nb::callable>& progress,
                  const WallValues& walls, const Input& shape) {
  const PackingOptions options{count,
                               fraction,
                               min_gap,
                               seed,
                               radii,
                               spread,
                               periodic,
                               sweeps,
                               reporter(progress),
                               power_law,
                               jammed,
                               walls_in(walls),
                               rows_of<Disk>(shape)};
  const Packing made = unlocked([&] { return generate_packing(options); });
  return nb::make_tuple(array_of(made.disks), made.box.lx);
}

}  // namespace

void bind_files(nb::module_& module) {
  using nb::arg;
  const nb::class_<FileOptions> options(module, "FileOptions");
  module.def("make_file_options", make_file_options, arg(), arg(), arg().none(), arg(),
             arg().none(), arg().none(), arg());
  module.def("read_table", read_table);
  module.def("inspect", inspect_file);
  const nb::class_<DiskFile> file(module, "DiskFile");
  module.def("make_file", make_file, arg(), arg().none(), arg(), arg(), arg().none(), arg());
  module.def("write_disks", save_disks, arg(), arg(), arg().none());
  module.def("write_flow", save_flow);
  module.def("packing", packing, arg(), arg(), arg(), arg(), arg(), arg(), arg(), arg(), arg(),
             arg(), arg().none(), arg(), arg());
  module.def("describe_moves", describe_moves);
  module.def(
      "describe_shrinking",
      [](const Input& disks, double factor, const std::optional<Triple>& box,
         const WallValues& walls) {
        return describe_shrinking(rows_of<Disk>(disks), factor, box_of(box), walls_in(walls));
      },
      arg(), arg(), arg().none(), arg());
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
