#pragma once

#include <memory>

#include "dynamics/configuration.hpp"

namespace peanut::dynamics {

/// What is known of the contacts before a solve.
struct ContactGuess {
  /// Those of the moment before.
  std::span<const ContactHistory> history{};
  /// Null, or the rates that are expected.
  const Coordinates* rates = nullptr;
  /// Empty, or a pair that is only about to touch.
  std::span<const ContactHistory> arriving{};
};

/// The pairs that touch in a configuration, and their forces.
struct ContactSet {
  /// Sets them in the configuration, if there are any.
  ContactSet(std::shared_ptr<Configuration> posed, double coefficient, const ContactGuess& guess);

  /// Takes the motions under the present statuses, and returns the rates under lawful ones. They
  /// are as good as solution.shifts is small.
  Coordinates resolve(Motions motions, double tolerance);
  /// Those rates by the surrogate alone.
  Coordinates solve_surrogate(double tolerance);
  /// Of those that carry a force.
  [[nodiscard]] std::vector<ContactHistory> history() const;

  std::shared_ptr<Configuration> configuration;
  double friction;
  std::vector<ContactElement> elements;
  ContactSolution solution;
  Ending ending = Ending::solved;
};

}  // namespace peanut::dynamics
