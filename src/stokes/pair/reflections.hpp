#pragma once

#include <span>

#include "numerics/dense.hpp"
#include "plane/geometry/bipolar.hpp"
#include "stokes/pair/lane_flows.hpp"

namespace peanut::stokes {

/// The two-body correction: the flow, free of force and torque on each disk, that cancels each
/// side's outgoing modes on its partner up to a rigid motion. It is the sum of all images, which
/// bipolar harmonics give two unknowns at a time. Up to lane_block pairs are solved side by side.
class Reflections {
 public:
  /// `inputs` has one of fine_flows.hpp's rows for each pair. Its rigid slots are ignored.
  Reflections(std::span<const Bipolar> pairs, StridedView inputs, int width, double accuracy);

  /// Adds to lane_block columns from `first` on. `slopes` takes phi', and may be null.
  void add_flows(const LanePoints& points, ParityFlows& flows, Matrix* slopes,
                 std::size_t first) const;

  /// The correction's true mode -1 about a side, in that side's frame.
  [[nodiscard]] double stresslet(int side, bool odd, std::size_t lane) const {
    return stresslets_[side][(odd ? lane_block : 0) + lane];
  }

 private:
  std::array<Matrix, 2> shapes_;
  /// Row j + 2 has the coefficients of tau^j in phi, phi' and psi, each even and then odd.
  std::array<Matrix, 2> series_;
  Matrix stresslets_;
};

}  // namespace peanut::stokes
