#include "dynamics/active_set.hpp"

#include <algorithm>

namespace peanut::dynamics {

ContactSolution ActiveSet::response(std::vector<ContactVector> forces) const {
  ContactSolution change = compliance.respond(std::move(forces));
  for (std::size_t k = 0; k < contacts.size(); ++k)
    change.forces[k] += contacts[k].force_for(-change.velocities[k]);
  return change;
}

void ActiveSet::add(const ContactSolution& change, double factor) {
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    now.velocities[k] += factor * change.velocities[k];
    now.forces[k] = contacts[k].status.force(now.forces[k] + factor * change.forces[k]);
  }
  now.shifts.add(change.shifts, factor);
}

double ActiveSet::enforce() {
  std::vector<ContactVector> lacking(contacts.size());
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    const ContactElement& contact = contacts[k];
    lacking[k] = contact.status.force(contact.rest_force) + contact.force_for(-now.velocities[k]) -
                 now.forces[k];
  }
  const ContactSolution change = response(std::move(lacking));
  add(change, 1);
  double largest = 0;
  for (const ContactVector force : change.forces) largest = std::max(largest, length(force));
  return largest;
}

}  // namespace peanut::dynamics
