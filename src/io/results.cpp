#include "io/results.hpp"

#include <algorithm>

namespace peanut::io {
namespace {

template <class Range, class Get>
void add(Table& table, const char* name, const Range& items, const Get& get) {
  Column column{name, std::vector<double>(items.size())};
  std::transform(items.begin(), items.end(), column.values.begin(), get);
  table.columns.push_back(std::move(column));
}

}  // namespace

Table disk_table(std::span<const Disk> disks, const std::optional<Box>& box) {
  Table table;
  table.box = box;
  add(table, "x", disks, [](const Disk& disk) { return disk.center.x; });
  add(table, "y", disks, [](const Disk& disk) { return disk.center.y; });
  add(table, "radius", disks, [](const Disk& disk) { return disk.radius; });
  return table;
}

Table solution_table(std::span<const Disk> disks, const Problem& problem, const Solution& solution,
                     const std::optional<Box>& box) {
  Table table = disk_table(disks, box);
  table.gradient = problem.background.gradient;
  add(table, "vx", solution.motions, [](const Motion& motion) { return motion.velocity.x; });
  add(table, "vy", solution.motions, [](const Motion& motion) { return motion.velocity.y; });
  add(table, "omega", solution.motions,
      [](const Motion& motion) { return motion.angular_velocity; });
  add(table, "fx", solution.loads, [](const Load& load) { return load.force.x; });
  add(table, "fy", solution.loads, [](const Load& load) { return load.force.y; });
  add(table, "torque", solution.loads, [](const Load& load) { return load.torque; });
  add(table, "sxx", solution.stresslets, [](const Stress& stress) { return stress.xx; });
  add(table, "sxy", solution.stresslets, [](const Stress& stress) { return stress.xy; });
  const auto held =
      static_cast<std::size_t>(std::count(problem.held.begin(), problem.held.end(), true));
  if (held > 0 && held < disks.size())
    add(table, "held", problem.held, [](bool flag) { return flag ? 1 : 0; });
  if (!problem.squirmers.empty()) {
    add(table, "b1", problem.squirmers, [](const Squirmer& squirmer) { return squirmer.b1; });
    add(table, "b2", problem.squirmers, [](const Squirmer& squirmer) { return squirmer.b2; });
    add(table, "angle", problem.squirmers, [](const Squirmer& squirmer) { return squirmer.angle; });
  }
  return table;
}

Table frame_table(const Frame& frame, const Problem& problem) {
  const Snapshot& now = frame.snapshot;
  Table table = solution_table(now.disks, problem, frame.solution, now.box);
  table.time = now.time;
  std::erase_if(table.columns, [](const Column& column) { return column.name == "angle"; });
  table.columns.insert(table.columns.begin() + 2, {"angle", now.angles});
  if (now.box) table.columns.push_back({"tilt", std::vector<double>(table.rows(), now.box->tilt)});
  if (!frame.contact_loads.empty()) {
    add(table, "contact_fx", frame.contact_loads, [](const Load& load) { return load.force.x; });
    add(table, "contact_fy", frame.contact_loads, [](const Load& load) { return load.force.y; });
  }
  return table;
}

Table flow_table(std::span<const Vec2> points, const Flow& flow) {
  Table table;
  add(table, "x", points, [](Vec2 point) { return point.x; });
  add(table, "y", points, [](Vec2 point) { return point.y; });
  add(table, "ux", flow.velocity, [](Vec2 velocity) { return velocity.x; });
  add(table, "uy", flow.velocity, [](Vec2 velocity) { return velocity.y; });
  table.columns.push_back({"pressure", flow.pressure});
  table.columns.push_back({"vorticity", flow.vorticity});
  return table;
}

}  // namespace peanut::io
