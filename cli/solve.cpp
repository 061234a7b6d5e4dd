#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "commands.hpp"
#include "peanut/text.hpp"

namespace peanut::cli {
namespace {

plot::Scene scene_of(const Job& job) {
  return {job.file.disks, job.options.box, job.file.origin, job.options.walls};
}

/// The points of --field.
struct Probes {
  std::vector<Vec2> points;
  std::optional<Grid> grid;
};

Probes probes_of(const Arguments& arguments, const Job& job) {
  Probes probes;
  if (arguments.field.empty()) return probes;
  if (!arguments.points.empty()) {
    const Job table(arguments.points, {Purpose::positions});
    for (const Disk& row : table.file.disks) probes.points.push_back(row.center);
    return probes;
  }
  if (arguments.grid.empty()) throw InputError("--field needs --points FILE or --grid NX,NY");
  const std::vector<double> n = numbers_of(arguments.grid, "--grid NX,NY[,X0,X1,Y0,Y1]", 2, 6);
  const bool bounded = n.size() == 6 && n[2] < n[3] && n[4] < n[5];
  if (std::min(n[0], n[1]) < 2 || n[0] != std::floor(n[0]) || n[1] != std::floor(n[1]) ||
      (n.size() > 2 && !bounded)) {
    throw InputError(
        "--grid needs two whole numbers from 2, then nothing or X0 < X1 and Y0 < Y1; not " +
        shown(arguments.grid));
  }
  const auto count = [](double value) { return static_cast<std::size_t>(std::min(value, 1e18)); };
  Grid grid = plot::grid_around(scene_of(job), count(n[0]), count(n[1]));
  if (bounded) grid = {{n[2], n[4]}, {n[3], n[5]}, grid.columns, grid.rows};
  return {grid.points(), grid};
}

template <class Item, class Get>
double mean_of(const std::vector<Item>& items, const Get& get) {
  double sum = 0;
  for (const Item& item : items) sum += std::invoke(get, item);
  return sum / static_cast<double>(items.size());
}

/// Serves --check and --field, and returns the residuals of the first. Where the flow or the
/// potential is checked, written or drawn, the verdict is its own.
template <class Solved, class Evaluate>
std::vector<double> add_field(Answer& answer, const Arguments& arguments, const Probes& probes,
                              const Solved& solved, Evaluate evaluate, bool is_drawn) {
  std::vector<double> residuals;
  if (arguments.check) {
    residuals = solved.boundary_residuals();
    double largest = 0;
    for (const double value : residuals)
      largest = std::isnan(value) ? HUGE_VAL : std::max(largest, value);
    answer.measured["boundary_residual"] = largest;
    answer.remarks.push_back(fmt::format("Boundary residual {:.1e}.", largest));
  }
  if (arguments.check || !arguments.field.empty() || (is_drawn && !arguments.plot.empty()))
    answer.report = (solved.*evaluate)({}).report;
  if (!arguments.field.empty()) {
    const Clock::time_point start = Clock::now();
    const auto field = (solved.*evaluate)(probes.points);
    answer.measured["field_seconds"] = seconds_since(start);
    answer.files.add_field(arguments.field, probes.points, field, probes.grid);
  }
  return residuals;
}

template <class Tensor>
void add_tensor(Answer& answer, const Arguments& arguments, const Tensor& k) {
  // Adding zero turns -0 into 0.
  const auto cell = [](double value) { return fmt::format("{}", value + 0.0); };
  answer.files.add_table(arguments.job.output, {"kxx", "kxy", "kyx", "kyy"}, 1, [=](std::size_t) {
    return std::vector{cell(k.xx), cell(k.xy), cell(k.yx), cell(k.yy)};
  });
}

void tell_sums(const Job& job, const Solution& solution, std::vector<std::string>& remarks) {
  if (job.file.problem.net_force) {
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

Json means_of(const Solution& solution) {
  return {{"vx", mean_of(solution.motions, [](const Motion& m) { return m.velocity.x; })},
          {"vy", mean_of(solution.motions, [](const Motion& m) { return m.velocity.y; })},
          {"omega", mean_of(solution.motions, &Motion::angular_velocity)},
          {"fx", mean_of(solution.loads, [](const Load& load) { return load.force.x; })},
          {"fy", mean_of(solution.loads, [](const Load& load) { return load.force.y; })},
          {"torque", mean_of(solution.loads, &Load::torque)},
          {"sxx", mean_of(solution.stresslets, &Stress::xx)},
          {"sxy", mean_of(solution.stresslets, &Stress::xy)}};
}

Answer solve_flow(const Arguments& arguments, const Job& job) {
  const Probes probes = probes_of(arguments, job);
  const Solution solution = Suspension(job.file.disks, job.options).solve(job.file.problem);
  Answer answer{.report = solution.report, .means = means_of(solution)};
  add_solution(answer.measured, job, solution);
  const std::vector<double> residuals =
      add_field(answer, arguments, probes, solution, &Solution::flow_at,
                arguments.picture.flow != plot::FlowShade::none);
  if (const std::string& path = arguments.plot; !path.empty())
    answer.files.add(path, plot::draw(scene_of(job), solution, arguments.picture, path));
  if (!arguments.files.bodies.empty())
    answer.files.add_bodies(arguments.files.bodies, solution.bodies);
  if (!arguments.frames)
    answer.files.add_results(arguments.job.output, job.file, solution, residuals);
  tell_sums(job, solution, answer.remarks);
  return answer;
}

Answer solve_permeability(const Arguments& arguments, const Job& job) {
  const Permeability k = Suspension(job.file.disks, job.options).permeability();
  Answer answer{k.report};
  answer.measured["permeability"] = {{k.xx, k.xy}, {k.yx, k.yy}};
  add_tensor(answer, arguments, k);
  return answer;
}

Conduction conduct(const Arguments& arguments, const Job& job) {
  const Composite composite(job.file.disks, job.file.conductivities, job.options);
  if (arguments.is_for(Purpose::conductivity))
    return composite.conductivity(arguments.applied_field.value_or(Vec2{1, 0}));
  const Vec2 field = arguments.applied_field.value_or(Vec2{});
  if (arguments.is_for(Purpose::elastance)) return composite.elastance(job.file.charges, field);
  Conduction solved = composite.capacitance(job.file.voltages, field, arguments.net_charge);
  if (std::isfinite(std::ranges::min(job.file.conductivities))) {
    solved.report.notes.insert(
        solved.report.notes.begin(),
        "Only perfect conductors are held; the voltages of the other disks are results.");
  }
  return solved;
}

Answer solve_conduction(const Arguments& arguments, const Job& job) {
  const Probes probes = probes_of(arguments, job);
  const Conduction solved = conduct(arguments, job);
  Answer answer{solved.report};
  const std::vector<double> residuals =
      add_field(answer, arguments, probes, solved, &Conduction::field_at, true);
  if (const std::string& path = arguments.plot; !path.empty())
    answer.files.add(path, plot::draw(scene_of(job), solved, path));
  if (const auto& k = solved.conductivity) {
    answer.measured["conductivity"] = {k->xx, k->xy, k->yx, k->yy};
    if (k->formation_factor && k->tortuosity)
      answer.measured.update(
          Json{{"formation_factor", *k->formation_factor}, {"tortuosity", *k->tortuosity}});
    add_tensor(answer, arguments, *k);
    return answer;
  }
  answer.measured["net_charge"] =
      std::accumulate(solved.charges.begin(), solved.charges.end(), 0.0);
  if (arguments.net_charge) answer.measured["constant_potential"] = solved.constant_potential;
  answer.means = {{"voltage", mean_of(solved.voltages, std::identity())},
                  {"charge", mean_of(solved.charges, std::identity())}};
  if (!arguments.frames)
    answer.files.add_results(arguments.job.output, job.file, solved, residuals);
  return answer;
}

}  // namespace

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

Answer solve_job(const Arguments& arguments, const Job& job) {
  return naming_lines(job, [&] {
    if (arguments.is_for(Purpose::mobility) || arguments.is_for(Purpose::resistance))
      return solve_flow(arguments, job);
    if (arguments.is_for(Purpose::permeability)) return solve_permeability(arguments, job);
    return solve_conduction(arguments, job);
  });
}

int run_solve(const Arguments& arguments, Console& console) {
  const Job job = open_job(arguments, console);
  Answer answer = solve_job(arguments, job);
  const Report& report = answer.report;
  if (!arguments.report.empty()) {
    Json json = report_of(job, report, console.seconds());
    json.update(answer.measured);
    answer.files.add(arguments.report, text_of(json, 2));
  }
  answer.files.commit();
  for (const std::string& remark : answer.remarks) console.chat(remark);
  for (const std::string& note : report.notes) console.say("note: " + note);
  if (!report.converged) {
    console.say(
        fmt::format("peanut: the tolerance {} was not met. The result is written, with an "
                    "estimated error of {:.1e}.",
                    job.options.tolerance, report.error_estimate));
    return 3;
  }
  console.chat(
      fmt::format("{} disks, {} close pairs, {} iterations, estimated error {:.1e}, {:.2f} s.",
                  job.file.disks.size(), report.close_pairs, report.iterations,
                  report.error_estimate, console.seconds()));
  return 0;
}

}  // namespace peanut::cli
