#include "laplace/loading.hpp"

#include <fmt/format.h>

#include "numerics/exact_sum.hpp"
#include "peanut/errors.hpp"

namespace peanut::laplace {
namespace {

void check(const Setup& setup, Electrodes& given) {
  const std::size_t count = setup.size();
  require_one_each("voltages", given.voltages.size(), count);
  require_one_each("charges", given.charges.size(), count);
  require_one_each("held flags", given.held.size(), count);
  given.voltages.resize(count);
  given.charges.resize(count);
  given.held.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double value = given.held[i] ? given.voltages[i] : given.charges[i];
    const char* name = given.held[i] ? "voltage" : "charge";
    if (!std::isfinite(value))
      throw DiskError({i}, fmt::format("has the {} {}, which is not finite", name, value));
    if (std::isfinite(setup.conductivities[i]) && (given.held[i] || value != 0))
      throw DiskError(
          {i},
          fmt::format("has a {} and the conductivity {}; only a perfect conductor can be given one",
                      name, setup.conductivities[i]));
  }
  if (!is_finite(given.applied_field) || !std::isfinite(given.net_charge.value_or(0)))
    throw InputError("the applied field and the net charge must be finite");
  const bool any_held = std::ranges::count(given.held, true) > 0;
  if (given.net_charge && !any_held)
    throw InputError("a net charge can be prescribed only with disks that have a voltage");
  if (!setup.options.box) return;
  ExactSum net;
  double total = 0;
  for (const double charge : any_held ? std::vector{given.net_charge.value_or(0)} : given.charges) {
    net.add(charge);
    total += std::abs(charge);
  }
  if (std::abs(net.value()) > 1e-12 * total)
    throw InputError(
        fmt::format("the charges in a periodic cell must sum to zero, not {:.3g}", net.value()));
}

}  // namespace

Loading::Loading(const Setup& setup, Electrodes electrodes, bool finds_tensor)
    : given(std::move(electrodes)), held(setup.size()) {
  check(setup, given);
  for (Channel& problem : problems)
    problem = {std::vector<double>(setup.size()), std::vector<double>(setup.size())};
  Channel& first = problems[0];
  const Complex applied = to_complex(given.applied_field);
  scale =
      std::max(std::abs(applied) * setup.unit(), std::abs(given.net_charge.value_or(0)) / (2 * pi));
  for (Index disk = 0; disk < setup.size(); ++disk) {
    const Index source = setup.tree().original(disk);
    held[disk] = given.held[source];
    any_held = any_held || held[disk];
    if (held[disk]) {
      first.voltages[disk] =
          given.voltages[source] + dot(applied, to_complex(setup.disks[source].center));
    } else {
      first.charges[disk] = given.charges[source];
    }
    scale =
        std::max({scale, std::abs(first.voltages[disk]), std::abs(first.charges[disk]) / (2 * pi)});
  }
  if (!std::isfinite(scale)) throw InputError("the potentials overflow; choose other units");
  if (scale == 0) scale = 1;
  for (double& voltage : first.voltages) voltage /= scale;
  for (double& charge : first.charges) charge /= scale;
  first.field = field = applied * setup.unit() / scale;
  first.net_charge = given.net_charge.value_or(0) / scale;
  if (finds_tensor) {
    mix = Mix::fields;
    first.field = 1;
    problems[1].field = unit_i;
  } else if (any_held && !given.net_charge && !setup.options.box) {
    mix = Mix::without_constant;
    problems[1].net_charge = 1;
  }
}

}  // namespace peanut::laplace
