// A close pair's share of a flow, as it truly is and as it is compressed.
#pragma once

#include "stokes/system/linear_system.hpp"

namespace peanut::stokes {

/// One periodic image of a close pair, in a solved flow.
struct PairInFlow {
  /// To about exp(-decay). A pressure `without_vortices` goes with PairPart::pressure.
  [[nodiscard]] std::vector<FlowSample> fine(std::span<const Complex> points, double decay,
                                             bool without_vortices) const;
  [[nodiscard]] std::vector<FlowSample> compressed(std::span<const Complex> points,
                                                   const TwoBodyOperator& flow) const;

  [[nodiscard]] const PairFrame& frame() const { return geometry->close.frames[index]; }

  const Geometry* geometry;
  const State* state;
  Index index;
  std::array<Circle, 2> disks;
};

}  // namespace peanut::stokes
