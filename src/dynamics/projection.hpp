#pragma once

#include "dynamics/mobility.hpp"

namespace peanut::dynamics {

/// Keeps pairs at the contact gap, by moving the particles as contact forces between those pairs
/// would. It sets those contacts in its configuration.
class Projection {
 public:
  /// Closes the pairs of `closed`.
  Projection(Configuration& configuration, std::span<const ContactHistory> closed);

  /// Also closes every pair that comes too close, and restores the shapes of bodies. False if their
  /// gaps cannot all be kept.
  bool apply(Coordinates& places, const Mobility& mobility);
  /// A small change, less what would alter the gaps that are closed.
  [[nodiscard]] Coordinates admissible(Coordinates change);

 private:
  void close(std::size_t pair);
  void take_normals(const Coordinates& places);
  void widen(std::vector<ContactVector> widenings, Coordinates& places) const;

  Configuration* around_;
  std::vector<ContactElement> closed_;
  std::vector<std::size_t> open_;
  bool has_normals_ = false;
};

}  // namespace peanut::dynamics
