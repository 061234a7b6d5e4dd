#include "dynamics/impact.hpp"

#include <algorithm>

#include "dynamics/tuning.hpp"

namespace peanut::dynamics {
namespace {

/// About the part of the jump in speed that a projection would not make up for.
double missed_jump(const Configuration& around, std::size_t pair, const Coordinates& rates,
                   double friction) {
  const ContactVector velocity = around.velocity(pair, rates);
  const ContactVector resistance = around.resistance(pair);
  // The gap's resistance goes as its power -3/2, and its force hardly changes.
  const double narrowing =
      std::pow(around.pairs[pair].least_gap / around.gap(pair, around.places), 1.5);
  const double approach = std::max(0.0, -velocity.real());
  return std::max(accuracy::network_error * approach * narrowing,
                  std::min(std::abs(velocity.imag()),
                           friction * approach * resistance.real() / resistance.imag()) /
                      2);
}

}  // namespace

std::optional<Impact> first_impact(const RunState& state, const Configuration& around,
                                   double friction, double end, double allowed) {
  constexpr int samples = 4;
  const Integrator& integrator = state.integrator;
  const double start = integrator.time();
  const std::vector<const ContactHistory*> known = around.matched(state.contacts);
  const auto is_inside = [&](std::size_t pair, const Coordinates& places) {
    return around.clearance(pair, places) < around.pairs[pair].band / 2;
  };
  std::vector<std::pair<std::size_t, double>> inside;
  const auto any_inside = [&](double time) {
    const Coordinates places = integrator.places_at(time);
    return std::ranges::find_if(inside,
                                [&](const auto& entry) { return is_inside(entry.first, places); });
  };
  for (int sample = 1; sample <= samples; ++sample) {
    double late = start + (end - start) * sample / samples;
    const Coordinates places = integrator.places_at(late);
    for (std::size_t k = 0; k < known.size(); ++k) {
      if (known[k] != nullptr || !around.pairs[k].can_touch() || !is_inside(k, places)) continue;
      const double jump = missed_jump(around, k, integrator.adams.rates[0], friction);
      if (jump * (end - start) > allowed) inside.emplace_back(k, jump);
    }
    if (inside.empty()) continue;
    double early = start;
    for (int halving = 0; halving < 30; ++halving) {
      const double middle = (early + late) / 2;
      (any_inside(middle) != inside.end() ? late : early) = middle;
    }
    const auto [pair, jump] = *any_inside(late);
    // The step must have a length.
    const double soonest = start + std::min(0.01 * allowed / jump, (end - start) / 1000);
    return Impact{std::max({late, soonest, std::nextafter(start, end)}), {around.pairs[pair].id}};
  }
  return {};
}

}  // namespace peanut::dynamics
