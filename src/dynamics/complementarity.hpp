// Signorini's and Coulomb's laws, for any particles.
#pragma once

#include "dynamics/contact_element.hpp"
#include "dynamics/coordinates.hpp"

namespace peanut::dynamics {

/// The forces and velocities of all contacts, or a change of them.
struct ContactSolution {
  std::vector<ContactVector> forces;
  std::vector<ContactVector> velocities;
  /// What a change of the forces has added to the particles' rates.
  Coordinates shifts{};
};

/// How the particles answer forces at their contacts, which is Delassus's operator.
class Compliance {
 public:
  virtual ~Compliance() = default;
  virtual void set_contacts(std::span<const ContactElement> contacts) = 0;
  /// To forces beside those of the contacts' own dashpots. The result has them as they were given.
  [[nodiscard]] virtual ContactSolution respond(std::vector<ContactVector> forces) const = 0;
};

struct ContactLaw {
  double friction;
  double tolerance;
  /// That of the drive.
  double speed;
};

enum class Ending { solved, unsolved, jammed };

/// Finds which contacts open, stick and slide, from the `solution` with their present statuses.
/// The compliance has those on entry. On return it and `contacts` have the new ones, at rest under
/// the new forces.
Ending solve_contacts(Compliance& compliance, std::vector<ContactElement>& contacts,
                      ContactSolution& solution, const ContactLaw& law);

}  // namespace peanut::dynamics
