#include <fmt/format.h>

#include "api/field_report.hpp"
#include "control/driver.hpp"
#include "laplace/field.hpp"
#include "paper/scheme.hpp"
#include "peanut/errors.hpp"
#include "plane/geometry/gaps.hpp"

namespace peanut {
namespace {

EffectiveConductivity tensor_of(const laplace::Setup& setup, const laplace::Outcome& outcome) {
  const auto [along_x, along_y] = outcome.currents;
  EffectiveConductivity tensor{along_x.real(), along_y.real(), along_x.imag(), along_y.imag()};
  if (std::ranges::max(setup.conductivities) > 0) return tensor;
  const double factor = 2 / (tensor.xx + tensor.yy);
  tensor.formation_factor = factor;
  tensor.tortuosity = factor * (1 - area_fraction(setup.disks, setup.options.box));
  return tensor;
}

void judge_reference_length(const laplace::Setup& setup, const laplace::Loading& loading,
                            const laplace::Outcome& outcome, std::vector<std::string>& notes) {
  double net = 0;
  double total = 0;
  for (const double charge : outcome.charges) {
    net += charge;
    total += std::abs(charge);
  }
  if (!loading.any_held && std::abs(net) > 1e-9 * total) {
    notes.push_back(
        fmt::format("The charges sum to {:.3g}, not zero, so only differences of the voltages are "
                    "physical. Their common part "
                    "follows from the reference length, {:.6g}.",
                    net * loading.scale, setup.reference_length()));
  }
  if (std::abs(outcome.log_capacity) <= laplace::singular_log_capacity) {
    throw InputError(
        fmt::format("the reference length {:.6g} makes the capacitance singular: these conductors "
                    "can carry any net charge "
                    "at no voltage. Prescribe the net charge, or change the reference length",
                    setup.reference_length()));
  }
  constexpr double near_singular = 0.05;
  if (std::abs(outcome.log_capacity) < near_singular) {
    notes.push_back(
        fmt::format("This geometry is near the singular case for the reference length {:.6g}, "
                    "which magnifies the net charge, {:.3g}. "
                    "Prescribe the net charge, or change the reference length.",
                    setup.reference_length(), net * loading.scale));
  }
}

}  // namespace

Composite::Composite(std::span<const Disk> disks, std::span<const double> conductivities,
                     const Options& options) {
  if (has_walls(options.walls)) throw InputError("conduction cannot be used with walls");
  if (stokes::paper::is_chosen(options))
    throw InputError("conduction cannot be used with the paper's methods or its parameters");
  const ThreadScope threads(std::min(options.threads, most_threads));
  setup_ = std::make_shared<const laplace::Setup>(disks, conductivities, options);
}

Conduction Composite::capacitance(std::span<const double> voltages, Vec2 applied_field,
                                  std::optional<double> net_charge) const {
  Electrodes electrodes{{voltages.begin(), voltages.end()}, {}, {}, applied_field, net_charge};
  for (const double conductivity : setup_->conductivities)
    electrodes.held.push_back(std::isinf(conductivity));
  if (std::ranges::count(electrodes.held, true) == 0)
    throw InputError("the capacitance needs a perfect conductor, of conductivity inf");
  return solve(electrodes);
}

Conduction Composite::elastance(std::span<const double> charges, Vec2 applied_field) const {
  return solve({.charges = {charges.begin(), charges.end()}, .applied_field = applied_field});
}

Conduction Composite::solve(const Electrodes& electrodes) const {
  return solve_for(electrodes, false);
}

Conduction Composite::conductivity(Vec2 applied_field) const {
  if (!setup_->options.box) throw InputError("the conductivity needs a periodic cell");
  return solve_for({.applied_field = applied_field}, true);
}

Conduction Composite::solve_for(const Electrodes& electrodes, bool finds_tensor) const {
  const laplace::Setup& setup = *setup_;
  const ThreadScope threads(setup.options.threads);
  const laplace::Loading loading(setup, electrodes, finds_tensor);
  laplace::System system(setup, loading);
  WarmStart cold;
  const auto [outcome, level, report, is_on_target] = climb(system, cold);

  Conduction result;
  result.report = report;
  // What missed the tolerance stays last.
  result.report.notes.clear();
  judge_reference_length(setup, loading, outcome, result.report.notes);
  std::ranges::copy(report.notes, std::back_inserter(result.report.notes));
  result.voltages = loading.given.voltages;
  result.charges = loading.given.charges;
  for (Index disk = 0; disk < setup.size(); ++disk) {
    const Index given = setup.tree().original(disk);
    if (loading.held[disk]) {
      result.charges[given] = loading.scale * outcome.charges[disk];
    } else {
      result.voltages[given] =
          loading.scale * outcome.voltages[disk] -
          dot(to_complex(electrodes.applied_field), to_complex(setup.disks[given].center));
    }
  }
  if (electrodes.net_charge) result.constant_potential = loading.scale * outcome.constant;
  if (finds_tensor) result.conductivity = tensor_of(setup, outcome);
  result.field_ = std::make_shared<const laplace::Field>(setup_, loading, system.mixed(outcome),
                                                         outcome, level);
  return result;
}

PotentialField Conduction::field_at(std::span<const Vec2> points) const {
  PotentialField found = field_->at(points);
  const laplace::Setup& setup = field_->setup();
  found.report = field_report(report, field_->boundary_residuals(), setup.disks,
                              setup.options.tolerance, laplace::potential_words);
  return found;
}

std::vector<double> Conduction::boundary_residuals() const { return field_->boundary_residuals(); }

}  // namespace peanut
