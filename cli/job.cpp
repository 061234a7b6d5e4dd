#include "job.hpp"

namespace peanut::cli {

Job open_job(const Arguments& arguments, Console& console) {
  JobOptions given = arguments.job;
  given.options.progress = console.progress();
  return {arguments.input, given, [&](const std::string& sentence, bool warning) {
            warning ? console.say("note: " + sentence) : console.chat(sentence);
          }};
}

Json report_of(const Job& job, const Report& report, double total_seconds) {
  Json json{{"report_version", 1},
            {"peanut_version", PEANUT_VERSION},
            {"converged", report.converged},
            {"tolerance", job.options.tolerance},
            {"error_estimate", report.error_estimate},
            {"iterations", report.iterations},
            {"order", report.order},
            {"used_network", report.used_network},
            {"disks", job.file.disks.size()},
            {"close_pairs", report.close_pairs},
            {"unknowns", report.unknowns},
            {"seconds",
             {{"setup", report.setup_seconds},
              {"solve", report.solve_seconds},
              {"total", total_seconds}}},
            {"notes", report.notes}};
  for (const auto& [name, value] : job.changes) json[name] = value;
  json["input_notes"] = job.file.notes;
  return json;
}

void add_solution(Json& json, const Job& job, const Solution& solution) {
  if (job.file.problem.net_force)
    json["flow_at_infinity"] = {solution.flow_at_infinity.x, solution.flow_at_infinity.y};
  if (const auto& flow = solution.channel) {
    json["wall_stress"] = flow->wall_stress;
    json["mean_velocity"] = flow->mean_velocity;
    json["mean_pressure_gradient"] = {flow->pressure_gradient, 0.0};
  }
  if (!solution.bodies.empty()) json["bodies"] = solution.bodies.size();
  if (solution.container_torque) json["container_torque"] = *solution.container_torque;
  if (!solution.bulk) return;
  const auto& [gradient, stress, viscosity] = *solution.bulk;
  json["mean_pressure_gradient"] = {gradient.x, gradient.y};
  json["bulk_stress"] = {{stress.xx, stress.xy}, {stress.xy, -stress.xx}};
  if (viscosity) json["effective_viscosity"] = *viscosity;
}

}  // namespace peanut::cli
