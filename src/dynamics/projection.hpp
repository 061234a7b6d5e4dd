#pragma once

#include "dynamics/contacts.hpp"

namespace peanut {

/// Keeps pairs at the contact gap, by moving the disks as contact forces between those pairs would.
/// The network of a solved moment gives that motion.
class Projection {
 public:
  /// Holds the pairs of `bonds`.
  Projection(Contacts& contacts, std::span<const Bond> bonds);

  /// Also holds every pair that comes too close, and restores the shapes of bodies. False if their
  /// gaps cannot all be kept.
  bool apply(Coordinates& places);

  /// A small change, less what would alter the gaps that are held.
  [[nodiscard]] Coordinates admissible(Coordinates change);

 private:
  /// Takes the normals at `places`.
  void hold(const Coordinates& places);
  void widen(std::span<const double> widenings, Coordinates& places) const;

  Contacts* contacts_;
  const Neighbourhood* around_;
  std::vector<const Neighbourhood::Pair*> held_;
  std::vector<const Neighbourhood::Pair*> free_;
  const ContactNetwork* network_ = nullptr;
};

}  // namespace peanut
