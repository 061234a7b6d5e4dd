#include "io/public_files.hpp"

#include <fmt/format.h>

#include "api/solution.hpp"
#include "io/inspection.hpp"
#include "io/results.hpp"
#include "io/write/write.hpp"

namespace peanut {
namespace io {

ReadOptions read_options(const FileOptions& options) {
  ReadOptions chosen{options.columns, options.type_radius, options.frame, options.plane,
                     options.skip_lines};
  chosen.optional = {"voltage", "charge", "conductivity"};
  chosen.is_lenient = true;
  chosen.rigid = options.rigid;
  if (options.shear) chosen.gradient = Gradient{0, *options.shear, 0, 0};
  return chosen;
}

Problem problem_in(const Table& table, const Load& fallback) {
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

void leave_applied_loads(const Table& table, std::span<Load> loads) {
  for (const std::string part : {"contact", "joint"}) {
    const std::array parts{table.values(part + "_fx"), table.values(part + "_fy"),
                           table.values(part + "_torque")};
    for (std::size_t i = 0; i < loads.size(); ++i)
      loads[i] = {{loads[i].force.x - parts[0][i], loads[i].force.y - parts[1][i]},
                  loads[i].torque - parts[2][i]};
  }
}

}  // namespace io

namespace {

void require_each(const char* what, std::size_t count, std::size_t rows) {
  if (count != rows)
    throw InputError(fmt::format("there are {} {} for {} rows", count, what, rows));
}

void write_labelled(const std::filesystem::path& path, io::Table table, const DiskFile& file,
                    const Walls& walls) {
  if (!file.ids.empty()) require_each("ids", file.ids.size(), table.rows());
  if (!file.types.empty()) require_each("types", file.types.size(), table.rows());
  table.ids = file.ids;
  table.types = file.types;
  table.origin = file.origin;
  table.take_walls(walls);
  io::write_table(path, table);
}

}  // namespace

DiskFile read_disks(const std::filesystem::path& path, const FileOptions& options) {
  io::Table table = io::read_table(path, io::read_options(options));
  io::note_unread(table);
  DiskFile file{table.disks(), table.box,   table.origin,          io::problem_in(table),
                table.ids,     table.types, table.findings.frames, table.notes};
  file.channel = table.channel;
  for (const auto& [name, values] :
       {std::pair("voltage", &file.voltages), std::pair("charge", &file.charges),
        std::pair("conductivity", &file.conductivities)}) {
    if (table.has(name)) *values = table.values(name);
  }
  file.applied_loads = file.problem.loads;
  io::leave_applied_loads(table, file.applied_loads);
  return file;
}

void write_disks(const std::filesystem::path& path, const DiskFile& file) {
  const Walls walls = file.channel ? *file.channel : Walls();
  static_cast<void>(walls_of(walls));
  if (file.box && file.channel)
    throw InputError("a file holds a periodic cell or a channel, and not both");
  if (!file.problem.bodies.empty())
    require_each("body numbers", file.problem.bodies.size(), file.disks.size());
  write_labelled(path, io::disk_table(file.disks, file.box, file.problem.bodies), file, walls);
}

void write_solution(const std::filesystem::path& path, const DiskFile& file,
                    const Solution& solution) {
  require_each("results", solution.motions.size(), file.disks.size());
  const stokes::Field& field = detail::Access::field(solution);
  write_labelled(path,
                 io::solution_table(file.disks, field.loading().problem, solution,
                                    field.geometry().options.box),
                 file, field.geometry().options.walls);
}

void write_conduction(const std::filesystem::path& path, const DiskFile& file,
                      const Conduction& conduction) {
  require_each("results", conduction.voltages.size(), file.disks.size());
  if (!file.conductivities.empty())
    require_each("conductivities", file.conductivities.size(), file.disks.size());
  write_labelled(path, io::conduction_table(file.disks, file.conductivities, conduction, file.box),
                 file, {});
}

void write_flow(const std::filesystem::path& path, std::span<const Vec2> points, const Flow& flow) {
  for (const std::size_t count :
       {flow.velocity.size(), flow.pressure.size(), flow.vorticity.size()})
    require_each("values of the flow", count, points.size());
  io::write_table(path, io::flow_table(points, flow));
}

}  // namespace peanut
