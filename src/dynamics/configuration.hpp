#pragma once

#include <array>

#include "control/warm_start.hpp"
#include "dynamics/complementarity.hpp"
#include "peanut/suspension.hpp"

namespace peanut::dynamics {

/// Two particles, or one with a wall or with its own image.
struct PairId {
  /// By input position, the lower first.
  std::array<Index, 2> particles{};
  /// A unit vector that tells their periodic images apart, with zeros beyond the dimension.
  std::array<double, 3> direction{};
};

/// Lengths are in the user's units.
struct NearPair {
  PairId id;
  double gap;
  /// The smaller one.
  double radius;
  /// No force can act: both are held, or they are one particle, or it is held beside a wall.
  bool is_fixed;
  /// The contact gap, and by how much more a pair that touches may be apart.
  double least_gap = 0;
  double band = 0;

  [[nodiscard]] bool can_touch() const { return least_gap > 0 && !is_fixed; }
};

/// A contact, in a form that outlasts one configuration.
struct ContactHistory {
  PairId id;
  ContactStatus status{};
  ContactVector force{};
};

/// What the fluid does under the present statuses of the contacts.
struct Motions {
  Coordinates rates;
  ContactSolution contacts;
  Report report{};
  /// See Climb.
  bool is_on_target = false;
};

/// A frame needs every result to the tolerance. A step needs only the rates, against the lone
/// speed.
enum class Aim { step, frame };

/// The particles at one moment: all that a run knows of their shapes and their fluid. As a
/// Compliance it is a surrogate: a cheap model of that fluid, such as the lubrication network.
class Configuration : public Compliance {
 public:
  // The near pairs, followed a short way in time.

  [[nodiscard]] virtual double gap(std::size_t pair, const Coordinates& at) const = 0;
  /// Beyond the contact gap.
  [[nodiscard]] double clearance(std::size_t pair, const Coordinates& at) const {
    return gap(pair, at) - pairs[pair].least_gap;
  }
  /// What a small change of the places adds to a gap.
  [[nodiscard]] virtual double opening(std::size_t pair, const Coordinates& change) const = 0;
  /// That of a contact of the pair.
  [[nodiscard]] virtual ContactVector velocity(std::size_t pair,
                                               const Coordinates& rates) const = 0;
  /// Of the lone pair's fluid to each part of that.
  [[nodiscard]] virtual ContactVector resistance(std::size_t pair) const = 0;
  /// For each pair, its entry in a `history` or null.
  [[nodiscard]] std::vector<const ContactHistory*> matched(
      std::span<const ContactHistory> history) const;

  // Their contacts.

  /// Open, and far stiffer than the gap.
  [[nodiscard]] virtual ContactElement element(std::size_t pair) const = 0;
  /// With their normals as they are `at` nearby places.
  virtual void set_contacts_at(std::span<const ContactElement> contacts, const Coordinates& at) = 0;
  void set_contacts(std::span<const ContactElement> contacts) final {
    set_contacts_at(contacts, places);
  }
  /// As opening(), along one of those normals.
  [[nodiscard]] virtual double contact_opening(std::size_t contact,
                                               const Coordinates& change) const = 0;

  // The motions, with the contacts that were last set.

  virtual Motions solve(double tolerance, Aim aim, WarmStart& warm) = 0;
  /// The contacts must have been set, even if there are none.
  [[nodiscard]] virtual Motions solve_surrogate() const = 0;

  Coordinates places;
  /// Two particles of one body are no pair, unless one is a periodic image.
  std::vector<NearPair> pairs;
  /// The largest speed that the drive would give a lone particle.
  double lone_speed = 0;
  /// What contact forces count against. It is not zero if the particles are only carried along.
  double pressing_speed = 0;

 protected:
  /// Gives the pairs their contact gaps and bands. `rounding` is that of a gap.
  void set_contact_gap(double contact_gap, double tolerance, double rounding);
};

}  // namespace peanut::dynamics
