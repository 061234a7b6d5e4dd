#pragma once

#include <numeric>
#include <vector>

#include "stokes/modes/rigid.hpp"

namespace peanut::stokes {

/// The results for every disk, in the geometry's order and units.
struct Outcome {
  [[nodiscard]] Complex net_force() const {
    return std::accumulate(loads.begin(), loads.end(), RigidLoad{}).linear;
  }
  [[nodiscard]] Complex disk_stresslet() const {
    return std::accumulate(stresslets.begin(), stresslets.end(), Complex());
  }
  [[nodiscard]] Complex total_stresslet() const {
    return disk_stresslet() +
           std::accumulate(body_stresslets.begin(), body_stresslets.end(), Complex());
  }

  std::vector<RigidMotion> motions;  ///< Of free disks.
  std::vector<RigidLoad> loads;
  std::vector<Complex> stresslets;
  Complex uniform_flow;
  /// The loads of free disks, and the stresslets, hold these too.
  std::vector<Complex> contact_forces{};
  /// Their part of the sum of the stresslets.
  Complex contact_stresslet{};
  /// Along a channel.
  double pressure_gradient = 0;
  /// By free body: the moment of its disks' forces, less the contacts'.
  std::vector<Complex> body_stresslets{};
};

/// No error is none, whatever the scale.
inline double relative(double error, double scale) {
  return error == 0 || !std::isfinite(error) ? error : error / scale;
}

}  // namespace peanut::stokes
