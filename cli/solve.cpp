#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "control/error_estimate.hpp"
#include "io/files.hpp"
#include "io/read/read.hpp"
#include "io/results.hpp"
#include "numerics/memory.hpp"
#include "report.hpp"

namespace peanut::cli {
namespace {

struct Probes {
  std::vector<Vec2> points;
  std::optional<io::Grid> grid;
};

Probes probes_of(const Arguments& arguments, const Job& job) {
  Probes probes;
  if (arguments.field.empty()) return probes;
  if (!arguments.points.empty()) {
    const io::Table table =
        io::read_table(arguments.points, {.needs_motions = false, .needs_loads = false});
    std::ranges::transform(*table.find("x"), *table.find("y"), std::back_inserter(probes.points),
                           [](double x, double y) {
                             return Vec2{x, y};
                           });
    return probes;
  }
  if (arguments.grid.empty()) throw InputError("--field needs --points FILE or --grid NX,NY");
  const std::vector<double> n = numbers_of(arguments.grid, "--grid NX,NY[,X0,X1,Y0,Y1]", 2, 6);
  const bool bounded = n.size() == 6 && n[2] < n[3] && n[4] < n[5];
  if (std::min(n[0], n[1]) < 2 || n[0] != std::floor(n[0]) || n[1] != std::floor(n[1]) ||
      (n.size() > 2 && !bounded)) {
    throw InputError(
        "--grid needs two whole numbers from 2, then nothing or X0 < X1 and Y0 < Y1; not " +
        io::shown(arguments.grid));
  }
  require_memory(400 * n[0] * n[1], "that grid");
  io::Grid grid = plot::grid_around(job.scene(),
                                    static_cast<std::size_t>(n[0]), static_cast<std::size_t>(n[1]));
  if (bounded) grid = {{n[2], n[4]}, {n[3], n[5]}, grid.columns, grid.rows};
  return {grid.points(), grid};
}

}  // namespace

int run_solve(const Arguments& arguments, Console& console) {
  const Job job = Job::to_solve(arguments, console);
  const Probes probes = probes_of(arguments, job);
  const Solution solution =
      job.naming_lines([&] { return Suspension(job.disks, job.options).solve(job.problem); });

  Report report = solution.report;
  io::Table table = io::solution_table(job.disks, job.problem, solution, job.options.box);
  table.ids = job.table.ids;
  table.types = job.table.types;
  table.origin = job.table.origin;
  table.take_walls(job.options.walls);
  Json measured = Json::object();
  add_solution(measured, job, solution);
  if (arguments.check) {
    table.columns.push_back({"residual", solution.boundary_residuals()});
    const double largest = std::ranges::max(table.columns.back().values);
    measured["boundary_residual"] = largest;
    console.chat(fmt::format("Boundary residual {:.1e}.", largest));
    if (!boundary_holds(largest, job.options.tolerance) && report.converged) {
      report.converged = false;
      report.error_estimate = largest;
      report.notes.push_back(
          fmt::format("The flow misses the surfaces by {:.1e} of the largest speed.", largest));
    }
  }
  io::Outputs results;
  if (!arguments.field.empty()) {
    const Stopwatch clock;
    const Flow flow = solution.flow_at(probes.points);
    measured["field_seconds"] = clock.seconds();
    results.add(arguments.field, io::format_table(io::flow_table(probes.points, flow),
                                                  io::format_of(arguments.field), 0, probes.grid));
  }
  if (!arguments.plot.empty()) {
    results.add(arguments.plot, plot::draw(job.scene(), solution,
                                           arguments.picture, plot::is_svg(arguments.plot)));
  }
  results.add(arguments.output, io::format_table(table, io::format_of(arguments.output)));
  if (!arguments.report.empty()) {
    Json json = report_of(job, report, console.seconds());
    json.update(measured);
    results.add(arguments.report, io::json_text(json));
  }
  results.commit();
  if (job.problem.net_force) {
    console.chat(fmt::format("The flow at infinity is {:.10g},{:.10g}.",
                             solution.flow_at_infinity.x, solution.flow_at_infinity.y));
  }
  if (solution.bulk && solution.bulk->effective_viscosity) {
    console.chat(fmt::format("The effective viscosity is {:.8g} times the fluid's.",
                             *solution.bulk->effective_viscosity));
  }
  if (const auto& flow = solution.channel) {
    console.chat(fmt::format("The mean velocity is {:.8g}, and the walls bear the stresses {:.8g} and {:.8g}.", flow->mean_velocity, flow->wall_stress[0], flow->wall_stress[1]));
  }
  if (solution.container_torque) console.chat(fmt::format("The torque on the container is {:.8g}.", *solution.container_torque));
  return conclude(job, report, console);
}

int run_permeability(const Arguments& arguments, Console& console) {
  if (arguments.wall || !(arguments.channel + arguments.container).empty())
    throw InputError("the permeability takes a periodic cell, and no walls. In a channel, use resistance with --pressure-gradient");
  if (arguments.box.empty())
    throw InputError(
        "the permeability needs a periodic cell: pass --box LX,LY[,TILT] or --box file");
  const io::Format format = io::format_of(arguments.output);
  if (format != io::Format::csv && format != io::Format::tsv)
    throw InputError(arguments.output + ": the permeability is .csv or .tsv");
  const Job job = Job::to_solve(arguments, console);
  const Permeability k =
      job.naming_lines([&] { return Suspension(job.disks, job.options).permeability(); });
  io::Table table;
  table.columns = {{"kxx", {k.xx}}, {"kxy", {k.xy}}, {"kyx", {k.yx}}, {"kyy", {k.yy}}};
  io::Outputs results;
  results.add(arguments.output, io::format_table(table, format));
  if (!arguments.report.empty()) {
    Json json = report_of(job, k.report, console.seconds());
    json["permeability"] = {{k.xx, k.xy}, {k.yx, k.yy}};
    results.add(arguments.report, io::json_text(json));
  }
  results.commit();
  return conclude(job, k.report, console);
}

}  // namespace peanut::cli
