#include "dynamics/gripping.hpp"

#include <algorithm>

namespace peanut {

Gripping::Gripping(ContactNetwork& network, Settlement solved)
    : touches(network.touches().begin(), network.touches().end()),
      now(std::move(solved)),
      network_(&network) {
  now.shifts.resize(network.held().size());
}

Settlement Gripping::response(std::vector<Complex> forces) const {
  std::vector<RigidLoad> loads(now.shifts.size());
  for (std::size_t k = 0; k < touches.size(); ++k) touches[k].add_loads(forces[k], loads);
  Settlement change{std::move(forces), {}, network_->relax(loads)};
  for (std::size_t k = 0; k < touches.size(); ++k) {
    change.velocities.push_back(touches[k].velocity_in(change.shifts));
    change.forces[k] += touches[k].force_for(-change.velocities[k]);
  }
  return change;
}

void Gripping::add(const Settlement& change, double factor) {
  for (std::size_t k = 0; k < touches.size(); ++k) {
    now.velocities[k] += factor * change.velocities[k];
    now.forces[k] = touches[k].grip.force(now.forces[k] + factor * change.forces[k]);
  }
  for (std::size_t i = 0; i < now.shifts.size(); ++i)
    now.shifts[i] += {factor * change.shifts[i].linear, factor * change.shifts[i].angular};
}

double Gripping::respond() {
  std::vector<Complex> lacking(touches.size());
  for (std::size_t k = 0; k < touches.size(); ++k) {
    const Touch& touch = touches[k];
    lacking[k] =
        touch.grip.force(touch.rest_force) + touch.force_for(-now.velocities[k]) - now.forces[k];
  }
  const Settlement change = response(std::move(lacking));
  add(change, 1);
  double largest = 0;
  for (const Complex force : change.forces) largest = std::max(largest, length(force));
  return largest;
}

}  // namespace peanut
