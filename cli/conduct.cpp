#include <fmt/format.h>

#include <numeric>

#include "io/results.hpp"
#include "solve_outputs.hpp"

namespace peanut::cli {
namespace {

/// A column, or else its option. Rows for which `is_needed` is false may be empty, and then give
/// zero.
template <class IsNeeded>
std::vector<double> column_of(const io::Table& table, const char* name,
                              std::optional<double> fallback, const IsNeeded& is_needed) {
  if (!table.has(name) && !fallback) {
    table.fail_at(
        0, fmt::format("there is no column \"{0}\". Add it, name it with --columns, or pass --{0}",
                       name));
  }
  std::vector<double> values = table.values(name, fallback.value_or(0));
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!std::isnan(values[row])) continue;
    if (is_needed(row)) table.fail_at(row, fmt::format("the cell for {} is missing", name));
    values[row] = 0;
  }
  return values;
}

std::vector<double> conductivities_of(const Arguments& arguments, const io::Table& table) {
  std::optional<double> fallback = io::parse_number(arguments.conductivity);
  if (!arguments.conductivity.empty() && !(fallback >= 0.0))
    throw InputError("--conductivity must lie between 0 and inf, not " +
                     io::shown(arguments.conductivity));
  if (!fallback && arguments.command != Command::conductivity) fallback = HUGE_VAL;
  return column_of(table, "conductivity", fallback, [](std::size_t) { return true; });
}

Conduction solve(const Arguments& arguments, const Job& job,
                 std::span<const double> conductivities) {
  const bool finds_tensor = arguments.command == Command::conductivity;
  const Vec2 field = finds_tensor && arguments.applied_field.empty()
                         ? Vec2{1, 0}
                         : vector_of(arguments.applied_field, "--applied-field EX,EY");
  const Composite composite(job.disks, conductivities, job.options);
  const auto is_perfect = [&](std::size_t row) { return std::isinf(conductivities[row]); };
  if (finds_tensor) return composite.conductivity(field);
  if (arguments.command == Command::elastance)
    return composite.elastance(column_of(job.table, "charge", arguments.charge, is_perfect), field);
  return composite.capacitance(column_of(job.table, "voltage", arguments.voltage, is_perfect),
                               field, arguments.net_charge);
}

}  // namespace

SolveOutputs solve_conduction(const Arguments& arguments, const Job& job) {
  const Probes probes = probes_of(arguments, job);
  const std::vector<double> conductivities = conductivities_of(arguments, job.table);
  Conduction solved = job.naming_lines([&] { return solve(arguments, job, conductivities); });
  Report& report = solved.report;
  if (arguments.command == Command::capacitance &&
      std::ranges::any_of(conductivities, [](double value) { return std::isfinite(value); }))
    report.notes.insert(
        report.notes.begin(),
        "Only perfect conductors are held; the voltages of the other disks are results.");
  SolveOutputs outputs(arguments, job, report,
                       io::conduction_table(job.disks, conductivities, solved, job.options.box));
  outputs.label();
  if (arguments.check) outputs.add_check(solved.boundary_residuals());
  outputs.judge_field([&] { return solved.field_at({}).report; }, true);
  outputs.add_field(
      probes, [&] { return io::potential_table(probes.points, solved.field_at(probes.points)); });
  outputs.add_picture([&](bool svg) { return plot::draw(job.scene(), solved, svg); });
  if (const auto& k = solved.conductivity) {
    outputs.measured["conductivity"] = {k->xx, k->xy, k->yx, k->yy};
    if (k->formation_factor && k->tortuosity)
      outputs.measured.update(
          Json{{"formation_factor", *k->formation_factor}, {"tortuosity", *k->tortuosity}});
    outputs.table = tensor_table(k->xx, k->xy, k->yx, k->yy);
  } else {
    outputs.measured["net_charge"] =
        std::accumulate(solved.charges.begin(), solved.charges.end(), 0.0);
    if (arguments.net_charge) outputs.measured["constant_potential"] = solved.constant_potential;
  }
  return outputs;
}

}  // namespace peanut::cli
