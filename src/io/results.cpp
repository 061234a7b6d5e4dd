#include "io/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "api/solution.hpp"
#include "io/write/write.hpp"
#include "plane/geometry/wall.hpp"
#include "plane/shear.hpp"

namespace peanut {
namespace io {
namespace {

template <class Range, class Get>
void add(Table& table, const std::string& name, const Range& items, const Get& get) {
  Column column{name, std::vector<double>(items.size())};
  std::transform(items.begin(), items.end(), column.values.begin(), get);
  table.columns.push_back(std::move(column));
}

void add_body_numbers(Table& table, std::span<const std::int64_t> numbers) {
  table.columns.push_back({"body", {numbers.begin(), numbers.end()}});
}

void add_loads(Table& table, const std::string& prefix, std::span<const Load> loads) {
  add(table, prefix + "fx", loads, [](const Load& load) { return load.force.x; });
  add(table, prefix + "fy", loads, [](const Load& load) { return load.force.y; });
  add(table, prefix + "torque", loads, [](const Load& load) { return load.torque; });
}

void add_result_columns(Table& table, std::span<const Motion> motions, std::span<const Load> loads,
                        std::span<const Stress> stresslets) {
  add(table, "vx", motions, [](const Motion& motion) { return motion.velocity.x; });
  add(table, "vy", motions, [](const Motion& motion) { return motion.velocity.y; });
  add(table, "omega", motions, [](const Motion& motion) { return motion.angular_velocity; });
  add_loads(table, "", loads);
  add(table, "sxx", stresslets, [](const Stress& stress) { return stress.xx; });
  add(table, "sxy", stresslets, [](const Stress& stress) { return stress.xy; });
}

/// Adds the moments of the forces that hold the bodies together.
Stress with_joints(Stress sum, const Frame& frame) {
  for (std::size_t disk = 0; disk < frame.solution.joint_loads.size(); ++disk) {
    const Complex moment = -0.5 * to_complex(frame.solution.joint_loads[disk].force) *
                           to_complex(frame.snapshot.disks[disk].center);
    sum = {sum.xx + moment.real(), sum.xy + moment.imag()};
  }
  return sum;
}

void add_vectors(Table& table, const std::string& stem, std::span<const Vec2> vectors) {
  add(table, stem + 'x', vectors, [](Vec2 vector) { return vector.x; });
  add(table, stem + 'y', vectors, [](Vec2 vector) { return vector.y; });
}

void require_each(const char* what, std::size_t count, std::size_t rows) {
  if (count != rows)
    throw InputError(fmt::format("there are {} {} for {} rows", count, what, rows));
}

void add_labels(Table& table, const DiskFile& file, const Walls& walls,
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
}

/// With the held flags and squirmers that it takes to pose the same problem again.
Table solution_table(std::span<const Disk> disks, const Problem& problem, const Solution& solution,
                     const std::optional<Box>& box) {
  Table table = disk_table(disks, box);
  table.gradient = problem.background.gradient;
  add_result_columns(table, solution.motions, solution.loads, solution.stresslets);
  const auto held =
      static_cast<std::size_t>(std::count(problem.held.begin(), problem.held.end(), true));
  if (held > 0 && held < disks.size())
    add(table, "held", problem.held, [](bool flag) { return flag ? 1 : 0; });
  if (!problem.squirmers.empty()) {
    add(table, "b1", problem.squirmers, [](const Squirmer& squirmer) { return squirmer.b1; });
    add(table, "b2", problem.squirmers, [](const Squirmer& squirmer) { return squirmer.b2; });
    add(table, "angle", problem.squirmers, [](const Squirmer& squirmer) { return squirmer.angle; });
  }
  if (!solution.bodies.empty()) {
    add_body_numbers(table, problem.bodies);
    add_loads(table, "joint_", solution.joint_loads);
  }
  return table;
}

Table body_columns(std::span<const Body> bodies) {
  const auto parts = [&]<class Part>(Part Body::*part) {
    std::vector<Part> values;
    for (const Body& body : bodies) values.push_back(body.*part);
    return values;
  };
  Table table;
  add(table, "body", bodies, [](const Body& body) { return static_cast<double>(body.number); });
  add_vectors(table, "", parts(&Body::center));
  add_result_columns(table, parts(&Body::motion), parts(&Body::load), parts(&Body::stresslet));
  return table;
}

/// In the format that the path names.
void add_formatted(Outputs& outputs, const std::string& path, const Table& table,
                   const std::optional<Grid>& grid = {}) {
  if (table.rows() == 0) throw InputError(path + ": there are no rows to write");
  require_writable(path);
  outputs.add(path, format_table(table, format_of(path), 0, grid));
}

Table table_of_points(std::span<const Vec2> points, const std::optional<Grid>& grid) {
  if (grid) require_each("places on the grid", grid->columns * grid->rows, points.size());
  Table table;
  add_vectors(table, "", points);
  return table;
}

}  // namespace

Table disk_table(std::span<const Disk> disks, const std::optional<Box>& box,
                 std::span<const std::int64_t> bodies) {
  Table table;
  table.box = box;
  add(table, "x", disks, [](const Disk& disk) { return disk.center.x; });
  add(table, "y", disks, [](const Disk& disk) { return disk.center.y; });
  add(table, "radius", disks, [](const Disk& disk) { return disk.radius; });
  if (!bodies.empty()) add_body_numbers(table, bodies);
  return table;
}

Table body_table(const Frame& frame, const Problem& problem) {
  std::map<std::int64_t, double> turns;
  for (std::size_t disk = 0; disk < problem.bodies.size(); ++disk)
    turns.emplace(problem.bodies[disk],
                  frame.snapshot.angles[disk] -
                      (problem.squirmers.empty() ? 0 : problem.squirmers[disk].angle));
  Table table = body_columns(frame.solution.bodies);
  table.time = frame.snapshot.time;
  add(table, "angle", frame.solution.bodies, [&](const Body& body) { return turns[body.number]; });
  return table;
}

Table frame_table(const Frame& frame, const DiskFile& start, const Schedule& schedule,
                  const Options& options) {
  const Snapshot& now = frame.snapshot;
  Table table = solution_table(now.disks, start.problem, frame.solution, now.box);
  table.time = now.time;
  table.gradient.xy = frame.shear_rate;
  table.is_sheared = frame.shear_rate != 0 || shear_varies(schedule);
  table.consume("angle");
  table.columns.insert(table.columns.begin() + 2, {"angle", now.angles});
  if (now.box) table.columns.push_back({"tilt", std::vector<double>(table.rows(), now.box->tilt)});
  if (!frame.contact_loads.empty()) add_loads(table, "contact_", frame.contact_loads);
  if (schedule.friction == 0) table.consume("contact_torque");
  if (options.box) table.first_tilt = options.box->tilt;
  add_labels(table, start, options.walls);
  return table;
}

Table stress_table(const Frame& frame, const Schedule& schedule) {
  Table table;
  const auto put = [&](const char* name, double value) {
    table.columns.push_back({name, {value}});
  };
  put("time", frame.snapshot.time);
  const std::optional<Bulk>& bulk = frame.solution.bulk;
  Stress total;
  for (const Stress& one : frame.solution.stresslets)
    total = {total.xx + one.xx, total.xy + one.xy};
  total = bulk ? bulk->stress : with_joints(total, frame);
  put(bulk ? "stress_xx" : "sxx", total.xx);
  put(bulk ? "stress_xy" : "sxy", total.xy);
  if (bulk && (bulk->effective_viscosity || shear_varies(schedule)))
    put("effective_viscosity", bulk->effective_viscosity.value_or(NAN));
  if (schedule.contact_gap > 0) {
    put("fluid_xx", total.xx - frame.contact_stress.xx);
    put("fluid_xy", total.xy - frame.contact_stress.xy);
    put("contact_xx", frame.contact_stress.xx);
    put("contact_xy", frame.contact_stress.xy);
    put("normal_stress_difference", 2 * total.xx);
    put("contact_pressure", frame.contact_pressure);
    put("contacts", static_cast<double>(frame.contacts.size()));
  }
  if (const auto& channel = frame.solution.channel) {
    put("lower_wall_stress", channel->wall_stress[0]);
    put("upper_wall_stress", channel->wall_stress[1]);
    put("mean_velocity", channel->mean_velocity);
    put("pressure_gradient", channel->pressure_gradient);
    if (schedule.contact_gap > 0) {
      put("contact_lower_wall_stress", frame.contact_wall_stress[0]);
      put("contact_upper_wall_stress", frame.contact_wall_stress[1]);
    }
  }
  if (const auto& torque = frame.solution.container_torque) {
    put("container_torque", *torque);
    if (schedule.contact_gap > 0) put("contact_container_torque", frame.contact_container_torque);
  }
  if (shear_varies(schedule)) {
    put("shear_rate", frame.shear_rate);
    put("strain", frame.snapshot.strain);
  }
  return table;
}

Table contact_table(const Frame& frame, std::span<const std::string> ids, const Walls& walls) {
  const std::vector<Contact>& contacts = frame.contacts;
  const auto id = [&](std::size_t disk) { return ids.empty() ? std::to_string(disk) : ids[disk]; };
  Table table;
  table.time = frame.snapshot.time;
  std::vector<std::string>& others = table.other_ids.emplace();
  for (const Contact& contact : contacts) {
    table.ids.push_back(id(contact.first));
    others.push_back(contact.wall < 0                          ? id(contact.second)
                     : !std::holds_alternative<Channel>(walls) ? "wall"
                     : contact.wall == 0                       ? "lower_wall"
                                                               : "upper_wall");
  }
  add(table, "nx", contacts, [](const Contact& c) { return c.normal.x; });
  add(table, "ny", contacts, [](const Contact& c) { return c.normal.y; });
  add(table, "gap", contacts, [](const Contact& c) { return c.gap; });
  add(table, "normal_force", contacts, [](const Contact& c) { return c.normal_force; });
  add(table, "friction_force", contacts, [](const Contact& c) { return c.friction_force; });
  add(table, "slip", contacts, [](const Contact& c) { return c.slip; });
  add(table, "stuck", contacts, [](const Contact& c) { return c.stuck ? 1 : 0; });
  return table;
}

}  // namespace io

void write_disks(const std::filesystem::path& path, const DiskFile& file) {
  const Walls walls = file.channel ? *file.channel : Walls();
  static_cast<void>(walls_of(walls));
  if (file.box && file.channel)
    throw InputError("a file holds a periodic cell or a channel, and not both");
  if (!file.problem.bodies.empty())
    io::require_each("body numbers", file.problem.bodies.size(), file.disks.size());
  io::Table table = io::disk_table(file.disks, file.box, file.problem.bodies);
  io::add_labels(table, file, walls);
  Outputs outputs;
  io::add_formatted(outputs, path, table);
  outputs.commit();
}

void Outputs::add_results(const std::string& path, const DiskFile& file, const Solution& solution,
                          std::span<const double> residuals) {
  io::require_each("results", solution.motions.size(), file.disks.size());
  const stokes::Field& field = detail::Access::field(solution);
  const Options& options = field.geometry().options;
  io::Table table = io::solution_table(file.disks, field.loading().problem, solution, options.box);
  io::add_labels(table, file, options.walls, residuals);
  io::add_formatted(*this, path, table);
}

void Outputs::add_results(const std::string& path, const DiskFile& file,
                          const Conduction& conduction, std::span<const double> residuals) {
  io::require_each("results", conduction.voltages.size(), file.disks.size());
  if (!file.conductivities.empty())
    io::require_each("conductivities", file.conductivities.size(), file.disks.size());
  io::Table table = io::disk_table(file.disks, file.box);
  table.columns.push_back({"voltage", conduction.voltages});
  table.columns.push_back({"charge", conduction.charges});
  if (std::ranges::any_of(file.conductivities, [](double value) { return std::isfinite(value); }))
    table.columns.push_back({"conductivity", file.conductivities});
  io::add_labels(table, file, {}, residuals);
  io::add_formatted(*this, path, table);
}

void Outputs::add_field(const std::string& path, std::span<const Vec2> points, const Flow& flow,
                        const std::optional<Grid>& grid) {
  for (const std::size_t count :
       {flow.velocity.size(), flow.pressure.size(), flow.vorticity.size()})
    io::require_each("values of the flow", count, points.size());
  io::Table table = io::table_of_points(points, grid);
  io::add_vectors(table, "u", flow.velocity);
  table.columns.push_back({"pressure", flow.pressure});
  table.columns.push_back({"vorticity", flow.vorticity});
  io::add_formatted(*this, path, table, grid);
}

void Outputs::add_field(const std::string& path, std::span<const Vec2> points,
                        const PotentialField& field, const std::optional<Grid>& grid) {
  for (const std::size_t count : {field.potential.size(), field.field.size()})
    io::require_each("values of the field", count, points.size());
  io::Table table = io::table_of_points(points, grid);
  table.columns.push_back({"potential", field.potential});
  io::add_vectors(table, "e", field.field);
  io::add_formatted(*this, path, table, grid);
}

void Outputs::add_bodies(const std::string& path, std::span<const Body> bodies) {
  add(path, io::format_table(io::body_columns(bodies), io::Format::csv));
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
