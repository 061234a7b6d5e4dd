#include "dynamics/impact.hpp"

namespace peanut {
namespace {

using Pair = Neighbourhood::Pair;

Coordinates places_at(const Course& course, double time) {
  Coordinates places = course.adams.change_until(time, course.order);
  places.add(course.places);
  return places;
}

/// About the part of the jump in speed that a projection would not make up for.
double missed_jump(const Neighbourhood& around, const Pair& pair, const Coordinates& rates,
                   double friction) {
  constexpr double network_error = 0.3;
  const Complex velocity = around.velocity(pair, rates);
  const Complex resistance = around.resistance(pair);
  // The gap's resistance goes as its power -3/2, and its force hardly changes.
  const double narrowing = std::pow(pair.least_gap / around.gap(pair, around.places()), 1.5);
  const double approach = std::max(0.0, -velocity.real());
  return std::max(network_error * approach * narrowing,
                  std::min(std::abs(velocity.imag()),
                           friction * approach * resistance.real() / resistance.imag()) /
                      2);
}

}  // namespace

std::optional<Impact> first_impact(const Course& course, const Neighbourhood& around,
                                   double friction, double end, double allowed) {
  constexpr int samples = 4;
  const double start = course.time();
  const std::vector<const Bond*> bonds = around.matched(course.bonds);
  const Coordinates rates = course.adams.rates[0];
  std::vector<std::pair<const Pair*, double>> inside;
  const auto any_inside = [&](double time) {
    const Coordinates places = places_at(course, time);
    return std::ranges::find_if(inside, [&](const auto& entry) {
      return around.clearance(*entry.first, places) < entry.first->band / 2;
    });
  };
  for (int sample = 1; sample <= samples; ++sample) {
    double late = start + (end - start) * sample / samples;
    const Coordinates places = places_at(course, late);
    for (std::size_t k = 0; k < bonds.size(); ++k) {
      const Pair& pair = around.pairs()[k];
      if (bonds[k] != nullptr || pair.is_fixed || pair.least_gap == 0 ||
          around.clearance(pair, places) >= pair.band / 2)
        continue;
      const double jump = missed_jump(around, pair, rates, friction);
      if (jump * (end - start) > allowed) inside.emplace_back(&pair, jump);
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
    return Impact{std::max({late, soonest, std::nextafter(start, end)}),
                  Neighbourhood::bond(*pair)};
  }
  return {};
}

}  // namespace peanut
