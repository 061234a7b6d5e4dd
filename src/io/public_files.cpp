#include <fmt/format.h>

#include "api/solution.hpp"
#include "io/results.hpp"
#include "io/write/write.hpp"
#include "plane/geometry/wall.hpp"

namespace peanut {
namespace {

void require_each(const char* what, std::size_t count, std::size_t rows) {
  if (count != rows)
    throw InputError(fmt::format("there are {} {} for {} rows", count, what, rows));
}

io::Table labelled(io::Table table, const DiskFile& file, const Walls& walls,
                   std::span<const double> residuals = {}) {
  if (!file.ids.empty()) require_each("ids", file.ids.size(), table.rows());
  if (!file.types.empty()) require_each("types", file.types.size(), table.rows());
  if (!residuals.empty()) {
    require_each("residuals", residuals.size(), table.rows());
    table.columns.push_back({"residual", {residuals.begin(), residuals.end()}});
  }
  table.ids = file.ids;
  table.types = file.types;
  table.origin = file.origin;
  table.take_walls(walls);
  return table;
}

}  // namespace

void write_disks(const std::filesystem::path& path, const DiskFile& file) {
  const Walls walls = file.channel ? *file.channel : Walls();
  static_cast<void>(walls_of(walls));
  if (file.box && file.channel)
    throw InputError("a file holds a periodic cell or a channel, and not both");
  if (!file.problem.bodies.empty())
    require_each("body numbers", file.problem.bodies.size(), file.disks.size());
  io::write_table(path,
                  labelled(io::disk_table(file.disks, file.box, file.problem.bodies), file, walls));
}

void Outputs::add_results(const std::string& path, const DiskFile& file, const Solution& solution,
                          std::span<const double> residuals) {
  require_each("results", solution.motions.size(), file.disks.size());
  const stokes::Field& field = detail::Access::field(solution);
  io::Table table =
      io::solution_table(file.disks, field.loading().problem, solution, field.geometry().options.box);
  io::add_formatted(*this, path,
                    labelled(std::move(table), file, field.geometry().options.walls, residuals));
}

void Outputs::add_results(const std::string& path, const DiskFile& file,
                          const Conduction& conduction, std::span<const double> residuals) {
  require_each("results", conduction.voltages.size(), file.disks.size());
  if (!file.conductivities.empty())
    require_each("conductivities", file.conductivities.size(), file.disks.size());
  io::Table table = io::conduction_table(file.disks, file.conductivities, conduction, file.box);
  io::add_formatted(*this, path, labelled(std::move(table), file, {}, residuals));
}

void Outputs::add_field(const std::string& path, std::span<const Vec2> points, const Flow& flow,
                        const std::optional<Grid>& grid) {
  for (const std::size_t count :
       {flow.velocity.size(), flow.pressure.size(), flow.vorticity.size()})
    require_each("values of the flow", count, points.size());
  io::add_formatted(*this, path, io::flow_table(points, flow), grid);
}

void Outputs::add_field(const std::string& path, std::span<const Vec2> points,
                        const PotentialField& field, const std::optional<Grid>& grid) {
  for (const std::size_t count : {field.potential.size(), field.field.size()})
    require_each("values of the field", count, points.size());
  io::add_formatted(*this, path, io::potential_table(points, field), grid);
}

void Outputs::add_bodies(const std::string& path, std::span<const Body> bodies) {
  add(path, io::format_table(io::body_table(bodies), io::Format::csv));
}

void write_solution(const std::filesystem::path& path, const DiskFile& file,
                    const Solution& solution) {
  Outputs outputs;
  outputs.add_results(path, file, solution);
  outputs.commit();
}

void write_conduction(const std::filesystem::path& path, const DiskFile& file,
                      const Conduction& conduction) {
  Outputs outputs;
  outputs.add_results(path, file, conduction);
  outputs.commit();
}

void write_flow(const std::filesystem::path& path, std::span<const Vec2> points, const Flow& flow) {
  Outputs outputs;
  outputs.add_field(path, points, flow);
  outputs.commit();
}

}  // namespace peanut
