// SIMD evaluation of series and Stokeslets at points.
#pragma once

#include <span>

#include "plane/geometry/circle_tree.hpp"
#include "stokes/modes/modes.hpp"

namespace peanut::stokes {

/// Points with the flow summed at each so far, laid out for SIMD.
class Targets {
 public:
  explicit Targets(std::span<const Complex> points);

  FlowSample operator[](std::size_t k) const {
    return {{rows_[2][k], rows_[3][k]}, {rows_[4][k], rows_[5][k]}};
  }

  /// The first `terms` of a series. The pressure of a vortex has no single value and is left out.
  void add_outgoing(ConstSeries series, int terms, const Circle& circle);
  void add_incoming(ConstSeries series, const Circle& circle);
  /// Stokeslets of force 8 pi g.
  void add_stokeslets(std::span<const Complex> positions, std::span<const Complex> g);

 private:
  Matrix rows_;  // x, y, velocity and phi', by component
};

}  // namespace peanut::stokes
