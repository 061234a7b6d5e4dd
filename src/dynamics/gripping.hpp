#pragma once

#include "dynamics/settle.hpp"

namespace peanut {

/// The forces and velocities of touches, as the network says that they follow their grips.
class Gripping {
 public:
  /// The network must outlive this.
  Gripping(ContactNetwork& network, Settlement solved);

  /// What keeps a touch's dashpot from its rest force counts as velocity. So each part of this is
  /// zero where the grip holds it.
  [[nodiscard]] Complex play(std::size_t k) const {
    return now.velocities[k] + (now.forces[k] - touches[k].rest_force) / touches[k].stiffness;
  }

  /// Tells the network of changed grips.
  void regrip() { network_->set_touches(touches); }
  /// The change if these forces were added, and the touches then yielded.
  [[nodiscard]] Settlement response(std::vector<Complex> forces) const;
  void add(const Settlement& change, double factor);
  /// Brings the forces in line with the grips, and returns their largest change.
  double respond();

  std::vector<Touch> touches;
  Settlement now;

 private:
  ContactNetwork* network_;
};

}  // namespace peanut
