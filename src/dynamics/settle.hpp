#pragma once

#include "stokes/network/network.hpp"

namespace peanut {

/// Forces and velocities of touches that obey the laws of contact.
struct Settlement {
  enum class Ending { settled, unsettled, jammed };

  std::vector<Complex> forces;
  std::vector<Complex> velocities;
  /// What the change of the forces adds to each disk's motion.
  std::vector<RigidMotion> shifts{};
  Ending ending = Ending::unsettled;
};

struct ContactLaw {
  double friction;
  double tolerance;
  /// That of the drive.
  double speed;
};

/// From the forces and velocities of a solve, finds which touches open, stick and slide. The
/// network stands in for the flow, so the answer is as good as its `shifts` are small. It leaves
/// the network's touches with those grips, and at rest under those forces.
Settlement settle(ContactNetwork& network, Settlement solved, const ContactLaw& law);

}  // namespace peanut
