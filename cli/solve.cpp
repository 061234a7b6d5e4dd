#include <fmt/format.h>

#include "commands.hpp"
#include "io/results.hpp"
#include "report.hpp"
#include "solve_outputs.hpp"

namespace peanut::cli {
namespace {

void tell_sums(const Job& job, const Solution& solution, std::vector<std::string>& remarks) {
  if (job.problem.net_force) {
    remarks.push_back(fmt::format("The flow at infinity is {:.10g},{:.10g}.",
                                  solution.flow_at_infinity.x, solution.flow_at_infinity.y));
  }
  if (solution.bulk && solution.bulk->effective_viscosity) {
    remarks.push_back(fmt::format("The effective viscosity is {:.8g} times the fluid's.",
                                  *solution.bulk->effective_viscosity));
  }
  if (const auto& flow = solution.channel) {
    remarks.push_back(fmt::format(
        "The mean velocity is {:.8g}, and the walls bear the stresses {:.8g} and {:.8g}.",
        flow->mean_velocity, flow->wall_stress[0], flow->wall_stress[1]));
  }
  if (solution.container_torque)
    remarks.push_back(
        fmt::format("The torque on the container is {:.8g}.", *solution.container_torque));
}

SolveOutputs solve_flow(const Arguments& arguments, const Job& job) {
  const Probes probes = probes_of(arguments, job);
  const Solution solution =
      job.naming_lines([&] { return Suspension(job.disks, job.options).solve(job.problem); });
  SolveOutputs outputs(arguments, job, solution.report,
                       io::solution_table(job.disks, job.problem, solution, job.options.box));
  outputs.label();
  add_solution(outputs.measured, job, solution);
  if (arguments.check) outputs.add_check(solution.boundary_residuals());
  outputs.judge_field([&] { return solution.flow_at({}).report; },
                      arguments.picture.flow != plot::FlowShade::none);
  outputs.add_field(probes,
                    [&] { return io::flow_table(probes.points, solution.flow_at(probes.points)); });
  outputs.add_picture(
      [&](bool svg) { return plot::draw(job.scene(), solution, arguments.picture, svg); });
  outputs.add_table(arguments.bodies, io::body_table(solution.bodies));
  tell_sums(job, solution, outputs.remarks);
  return outputs;
}

SolveOutputs solve_permeability(const Arguments& arguments, const Job& job) {
  const Permeability k =
      job.naming_lines([&] { return Suspension(job.disks, job.options).permeability(); });
  SolveOutputs outputs(arguments, job, k.report, tensor_table(k.xx, k.xy, k.yx, k.yy));
  outputs.measured["permeability"] = {{k.xx, k.xy}, {k.yx, k.yy}};
  return outputs;
}

}  // namespace

SolveOutputs solve_job(const Arguments& arguments, const Job& job) {
  if (conducts(arguments.command)) return solve_conduction(arguments, job);
  return (arguments.command == Command::permeability ? solve_permeability : solve_flow)(arguments,
                                                                                        job);
}

int run_solve(const Arguments& arguments, Console& console) {
  const Job job = Job::to_solve(arguments, console);
  return solve_job(arguments, job).commit(console);
}

}  // namespace peanut::cli
