#include <fmt/format.h>

#include "commands.hpp"
#include "io/results.hpp"
#include "report.hpp"
#include "solve_outputs.hpp"

namespace peanut::cli {
namespace {

void tell_sums(const Job& job, const Solution& solution, Console& console) {
  if (job.problem.net_force) {
    console.chat(fmt::format("The flow at infinity is {:.10g},{:.10g}.",
                             solution.flow_at_infinity.x, solution.flow_at_infinity.y));
  }
  if (solution.bulk && solution.bulk->effective_viscosity) {
    console.chat(fmt::format("The effective viscosity is {:.8g} times the fluid's.",
                             *solution.bulk->effective_viscosity));
  }
  if (const auto& flow = solution.channel) {
    console.chat(fmt::format(
        "The mean velocity is {:.8g}, and the walls bear the stresses {:.8g} and {:.8g}.",
        flow->mean_velocity, flow->wall_stress[0], flow->wall_stress[1]));
  }
  if (solution.container_torque)
    console.chat(fmt::format("The torque on the container is {:.8g}.", *solution.container_torque));
}

}  // namespace

int run_solve(const Arguments& arguments, Console& console) {
  const Job job = Job::to_solve(arguments, console);
  const Probes probes = probes_of(arguments, job);
  const Solution solution =
      job.naming_lines([&] { return Suspension(job.disks, job.options).solve(job.problem); });
  SolveOutputs outputs(arguments, job, console, solution.report);
  io::Table table = io::solution_table(job.disks, job.problem, solution, job.options.box);
  outputs.label(table);
  add_solution(outputs.measured, job, solution);
  if (arguments.check) outputs.add_check(solution.boundary_residuals(), "flow", table);
  outputs.add_field(probes,
                    [&] { return io::flow_table(probes.points, solution.flow_at(probes.points)); });
  outputs.add_picture(
      [&](bool svg) { return plot::draw(job.scene(), solution, arguments.picture, svg); });
  outputs.add_table(arguments.bodies, io::body_table(solution.bodies));
  outputs.commit(table);
  tell_sums(job, solution, console);
  return outputs.conclude();
}

int run_permeability(const Arguments& arguments, Console& console) {
  require_tensor_output(arguments, "permeability");
  const Job job = Job::to_solve(arguments, console);
  const Permeability k =
      job.naming_lines([&] { return Suspension(job.disks, job.options).permeability(); });
  SolveOutputs outputs(arguments, job, console, k.report);
  outputs.measured["permeability"] = {{k.xx, k.xy}, {k.yx, k.yy}};
  outputs.commit(tensor_table(k.xx, k.xy, k.yx, k.yy));
  return outputs.conclude();
}

}  // namespace peanut::cli
