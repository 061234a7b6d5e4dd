#include "dynamics/contact_set.hpp"

#include "dynamics/tuning.hpp"

namespace peanut::dynamics {
namespace {

/// As if the pair were alone.
ContactStatus first_status(const Configuration& configuration, std::size_t pair,
                           const Coordinates& rates, double friction) {
  const ContactVector velocity = configuration.velocity(pair, rates);
  if (velocity.real() >= 0) return {};
  const ContactVector resistance = configuration.resistance(pair);
  const bool sticks = -friction * resistance.real() * velocity.real() >
                      resistance.imag() * std::abs(velocity.imag());
  return sticks ? ContactStatus{true, true} : sliding(friction, -velocity.imag());
}

}  // namespace

ContactSet::ContactSet(std::shared_ptr<Configuration> posed, double coefficient,
                       const ContactGuess& guess)
    : configuration(std::move(posed)), friction(coefficient) {
  const std::vector<const ContactHistory*> known = configuration->matched(guess.history);
  const std::vector<const ContactHistory*> arriving = configuration->matched(guess.arriving);
  for (std::size_t k = 0; k < known.size(); ++k) {
    const NearPair& pair = configuration->pairs[k];
    const double band =
        std::max(pair.band, known[k] != nullptr ? accuracy::loosest_band * pair.least_gap : 0);
    if (!pair.can_touch() || arriving[k] != nullptr ||
        configuration->clearance(k, configuration->places) > band)
      continue;
    ContactElement& element = elements.emplace_back(configuration->element(k));
    if (known[k] != nullptr) {
      element.status = known[k]->status;
      element.rest_force = known[k]->force;
    } else if (guess.rates != nullptr) {
      element.status = first_status(*configuration, k, *guess.rates, friction);
    }
  }
  if (!elements.empty()) configuration->set_contacts(elements);
}

Coordinates ContactSet::resolve(Motions motions, double tolerance) {
  solution = std::move(motions.contacts);
  solution.shifts = motions.rates.zeros();
  if (!elements.empty())
    ending = solve_contacts(*configuration, elements, solution,
                            {friction, tolerance, configuration->pressing_speed});
  return motions.rates.plus(solution.shifts);
}

Coordinates ContactSet::solve_surrogate(double tolerance) {
  configuration->set_contacts(elements);
  return resolve(configuration->solve_surrogate(), tolerance);
}

std::vector<ContactHistory> ContactSet::history() const {
  std::vector<ContactHistory> result;
  for (std::size_t k = 0; k < elements.size(); ++k) {
    if (solution.forces[k] != 0.0)
      result.push_back(
          {configuration->pairs[elements[k].pair].id, elements[k].status, solution.forces[k]});
  }
  return result;
}

}  // namespace peanut::dynamics
