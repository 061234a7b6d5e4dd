#pragma once

#include "dynamics/complementarity.hpp"

namespace peanut::dynamics {

/// The forces and velocities of contacts, as they follow their statuses.
struct ActiveSet {
  /// What keeps a dashpot from its rest force counts as velocity. So each part of this is zero
  /// where the status constrains it.
  [[nodiscard]] ContactVector slack(std::size_t k) const {
    return now.velocities[k] + (now.forces[k] - contacts[k].rest_force) / contacts[k].stiffness;
  }

  /// After a change of the statuses.
  void update() const { compliance.set_contacts(contacts); }
  /// The change if these forces were added, and the contacts then yielded.
  [[nodiscard]] ContactSolution response(std::vector<ContactVector> forces) const;
  void add(const ContactSolution& change, double factor);
  /// Brings the forces in line with the statuses, and returns their largest change.
  double enforce();

  Compliance& compliance;
  std::vector<ContactElement>& contacts;
  ContactSolution& now;
};

}  // namespace peanut::dynamics
