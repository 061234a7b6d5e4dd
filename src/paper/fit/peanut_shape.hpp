#pragma once

#include <vector>

#include "plane/geometry/bipolar.hpp"

namespace peanut::stokes::paper {

/// The region that a probe disk rolling around the pair cannot enter.
class PeanutShape {
 public:
  PeanutShape(const Bipolar& pair, double probe_radius);

  /// Nodes on the upper boundary, on one side of the waist. They move smoothly with the pair.
  [[nodiscard]] std::vector<Complex> nodes(int side, int count) const;

 private:
  [[nodiscard]] Complex touch_point(int side) const;

  Bipolar pair_;
  double probe_radius_;
  Complex probe_;  // its centre when it touches both disks from above
};

}  // namespace peanut::stokes::paper
