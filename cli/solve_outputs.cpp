#include "solve_outputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/read/read.hpp"
#include "report.hpp"
#include "runtime/memory.hpp"

namespace peanut::cli {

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
  io::Grid grid = plot::grid_around(job.scene(), static_cast<std::size_t>(n[0]),
                                    static_cast<std::size_t>(n[1]));
  if (bounded) grid = {{n[2], n[4]}, {n[3], n[5]}, grid.columns, grid.rows};
  return {grid.points(), grid};
}

SolveOutputs::SolveOutputs(const Arguments& arguments, const Job& job, Report report,
                           io::Table output)
    : table(std::move(output)), arguments_(&arguments), job_(&job), report_(std::move(report)) {}

void SolveOutputs::label() {
  table.ids = job_->table.ids;
  table.types = job_->table.types;
  table.origin = job_->table.origin;
  table.take_walls(job_->options.walls);
}

void SolveOutputs::add_check(std::vector<double> residuals) {
  const double largest = largest_size(residuals);
  table.columns.push_back({"residual", std::move(residuals)});
  measured["boundary_residual"] = largest;
  remarks.push_back(fmt::format("Boundary residual {:.1e}.", largest));
}

void SolveOutputs::judge_field(const std::function<Report()>& measure, bool is_drawn) {
  if (arguments_->check || !arguments_->field.empty() || (is_drawn && !arguments_->plot.empty()))
    report_ = measure();
}

void SolveOutputs::add_field(const Probes& probes, const std::function<io::Table()>& evaluate) {
  if (arguments_->field.empty()) return;
  const Stopwatch clock;
  const io::Table field = evaluate();
  measured["field_seconds"] = clock.seconds();
  files_.add(arguments_->field,
             io::format_table(field, io::format_of(arguments_->field), 0, probes.grid));
}

void SolveOutputs::add_table(const std::string& path, const io::Table& other) {
  if (!path.empty()) files_.add(path, io::format_table(other, io::Format::csv));
}

void SolveOutputs::add_picture(const std::function<std::string(bool svg)>& draw) {
  if (!arguments_->plot.empty()) files_.add(arguments_->plot, draw(plot::is_svg(arguments_->plot)));
}

Json SolveOutputs::report(double total_seconds) const {
  Json json = report_of(*job_, report_, total_seconds);
  json.update(measured);
  return json;
}

int SolveOutputs::commit(Console& console) {
  files_.add(arguments_->output, io::format_table(table, io::format_of(arguments_->output)));
  if (!arguments_->report.empty())
    files_.add(arguments_->report, io::json_text(report(console.seconds())));
  files_.commit();
  for (const std::string& remark : remarks) console.chat(remark);
  for (const std::string& note : report_.notes) console.say("note: " + note);
  if (!report_.converged) {
    console.say(
        fmt::format("peanut: the tolerance {} was not met. The result is written, with an "
                    "estimated error of {:.1e}.",
                    job_->options.tolerance, report_.error_estimate));
    return 3;
  }
  console.chat(
      fmt::format("{} disks, {} close pairs, {} iterations, estimated error {:.1e}, {:.2f} s.",
                  job_->disks.size(), report_.close_pairs, report_.iterations,
                  report_.error_estimate, console.seconds()));
  return 0;
}

io::Table tensor_table(double xx, double xy, double yx, double yy) {
  io::Table table;
  table.columns = {{"kxx", {xx}}, {"kxy", {xy}}, {"kyx", {yx}}, {"kyy", {yy}}};
  return table;
}

}  // namespace peanut::cli
