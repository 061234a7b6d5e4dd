// Reading, writing and generating disks.
#include "casters.hpp"
#include "peanut/job.hpp"
#include "peanut/outputs.hpp"

namespace peanut::python {
namespace {

std::string inspect_file(const std::string& path, const FileOptions& options) {
  return inspect(path, {.file = options, .from_file = JobOptions::FromFile::any}).json;
}

/// The points are a grid of so many columns, unless that is zero.
void write_field(const std::string& path, std::span<const Vec2> points, const Flow& flow,
                 std::size_t columns) {
  std::optional<Grid> grid;
  if (columns > 0) grid = Grid{points.front(), points.back(), columns, points.size() / columns};
  Outputs outputs;
  outputs.add_field(path, points, flow, grid);
  outputs.commit();
}

void bind_generators(nb::module_& module) {
  constructible<PackingOptions>(module, "PackingOptions")
      .def_rw("count", &PackingOptions::count)
      .def_rw("fraction", &PackingOptions::fraction)
      .def_rw("min_gap", &PackingOptions::min_gap)
      .def_rw("seed", &PackingOptions::seed)
      .def_rw("radii", &PackingOptions::radii)
      .def_rw("spread", &PackingOptions::spread)
      .def_rw("periodic", &PackingOptions::periodic)
      .def_rw("sweeps", &PackingOptions::sweeps)
      .def_rw("progress", &PackingOptions::progress)
      .def_rw("power_law", &PackingOptions::power_law)
      .def_rw("jammed", &PackingOptions::jammed)
      .def_rw("walls", &PackingOptions::walls)
      .def_rw("shape", &PackingOptions::shape);
  nb::class_<Packing>(module, "Packing")
      .def_ro("disks", &Packing::disks)
      .def_ro("box", &Packing::box);
  module.def("packing", generate_packing, unlocked);
  module.def("cluster", generate_cluster, unlocked);
  module.def("hexagon", generate_hexagon);
  module.def("line", generate_line);
}

}  // namespace

void bind_files(nb::module_& module) {
  constructible<FileOptions>(module, "FileOptions")
      .def_rw("columns", &FileOptions::columns)
      .def_rw("type_radius", &FileOptions::type_radius)
      .def_rw("frame", &FileOptions::frame)
      .def_rw("plane", &FileOptions::plane)
      .def_rw("skip_lines", &FileOptions::skip_lines)
      .def_rw("shear", &FileOptions::shear)
      .def_rw("rigid", &FileOptions::rigid);
  nb::class_<NamedColumn>(module, "Column")
      .def_ro("name", &NamedColumn::name)
      .def_ro("values", &NamedColumn::values);
  constructible<DiskFile>(module, "DiskFile")
      .def_rw("disks", &DiskFile::disks)
      .def_rw("box", &DiskFile::box)
      .def_rw("origin", &DiskFile::origin)
      .def_rw("problem", &DiskFile::problem)
      .def_rw("ids", &DiskFile::ids)
      .def_ro("types", &DiskFile::types)
      .def_ro("notes", &DiskFile::notes)
      .def_rw("channel", &DiskFile::channel)
      .def_rw("conductivities", &DiskFile::conductivities);
  nb::class_<DiskTable, DiskFile>(module, "DiskTable").def_ro("columns", &DiskTable::columns);
  module.def("read", read_disk_table, unlocked);
  module.def("inspect", inspect_file, unlocked);
  module.def("write_disks", write_disks, unlocked);
  module.def("write_solution", write_solution, unlocked);
  module.def("write_conduction", write_conduction, unlocked);
  module.def("write_flow", write_field, unlocked);
  bind_generators(module);
}

}  // namespace peanut::python
