#include "dynamics/configuration.hpp"

#include <algorithm>
#include <numeric>

#include "dynamics/tuning.hpp"

namespace peanut::dynamics {

void Configuration::set_contact_gap(double contact_gap, double tolerance, double rounding) {
  for (NearPair& pair : pairs) {
    pair.least_gap = contact_gap * pair.radius;
    pair.band = std::max(std::min(accuracy::band, tolerance) * pair.least_gap, 8 * rounding);
  }
}

std::vector<const ContactHistory*> Configuration::matched(
    std::span<const ContactHistory> history) const {
  const auto particles_of = [](const ContactHistory* one) { return one->id.particles; };
  std::vector<const ContactHistory*> known;
  std::vector<bool> is_known(places.particles());
  for (const ContactHistory& one : history) {
    known.push_back(&one);
    for (const Index particle : one.id.particles) is_known.at(particle) = true;
  }
  std::ranges::stable_sort(known, {}, particles_of);
  std::vector<const ContactHistory*> found(pairs.size());
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const auto& [particles, direction] = pairs[k].id;
    if (!is_known[particles[0]] || !is_known[particles[1]]) continue;
    for (auto one = std::ranges::lower_bound(known, particles, {}, particles_of);
         one != known.end() && particles_of(*one) == particles; ++one) {
      // A step turns a contact by far less than the angle between two images.
      if (std::inner_product(direction.begin(), direction.end(), (*one)->id.direction.begin(),
                             0.0) > 0.7)
        found[k] = *one;
    }
  }
  return found;
}

}  // namespace peanut::dynamics
