#pragma once

#include <map>

#include "stokes/system/outcome.hpp"

namespace peanut {

/// Frictionless forces between the pairs of one arrangement. Each pushes just hard enough that its
/// gap nears the contact gap no faster than exponentially, which keeps the motion continuous.
class Contacts {
 public:
  /// Forces by input positions of the pair, in the user's units.
  using Forces = std::map<std::pair<Index, Index>, double>;

  /// `time` is that of the exponential. `earlier` gives the first guess.
  Contacts(const detail::Setup& setup, const std::vector<bool>& held, double gap, double time,
           const Forces& earlier);

  void add_forces(std::vector<Load>& loads) const;
  /// Adds each pair's virial, half to the stresslet of each disk.
  void add_to(Outcome& outcome) const;

  /// Given the motions under the current forces, returns true if they stand, or improves them.
  bool settle(std::span<const Motion> motions, const Gradient& gradient, double speed_tolerance);

  [[nodiscard]] Forces forces() const;

 private:
  struct Contact {
    Neighbours pair;
    std::pair<Index, Index> given;
    Complex normal;
    Complex image;       // in the user's units, between the centres as given and as they touch
    double resistance;   // of the lone pair to squeezing
    double least_speed;  // of separation
    double force = 0;
    double last_force = 0;
    double last_excess = 0;
  };

  const detail::Setup* setup_;
  std::vector<Contact> contacts_;
  bool has_history_ = false;
};

}  // namespace peanut
