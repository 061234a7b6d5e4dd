#pragma once

#include <vector>

#include "numerics/least_squares.hpp"
#include "plane/geometry/bipolar.hpp"
#include "stokes/pair/lane_flows.hpp"

namespace peanut::stokes::paper {

/// Everything but the pair's own shape that fixes its compressed operator.
struct PairSettings {
  int width = 0;
  double accuracy = 0;
  /// In radii of the larger disk.
  double probe_radius = 1;
  double close_gap = 0.2;
  /// Nodes on a quarter of the peanut.
  int peanut_nodes = 0;
  /// If not zero, the correction comes from the paper's image-enhanced sources.
  int fine_sources = 0;
  int ellipse_sources = 0;
};

/// The modes of one parity that a fit uses: half a row for side 0, then half a row for side 1.
struct Sector {
  int width;
  /// Side 1 is this multiple of side 0, or zero if the sides are independent.
  int twin = 0;

  [[nodiscard]] int sides() const { return twin == 0 ? 2 : 1; }
  [[nodiscard]] std::size_t size() const { return index(1, 2 * width); }
  [[nodiscard]] int index(int side, int slot) const {
    return twin == 0 ? side * 2 * width + slot : slot;
  }
  [[nodiscard]] double weight(int side) const { return side == 1 && twin != 0 ? twin : 1; }
};

/// Fits flows on the upper half of a peanut by the force-free modes of both disks.
class PeanutFit {
 public:
  PeanutFit(const Bipolar& pair, const Sector& sector, const PairSettings& settings);

  [[nodiscard]] const std::vector<Complex>& nodes() const { return nodes_; }

  /// A row for each mode, from flows whose first points are the nodes.
  [[nodiscard]] Matrix solve(int odd, const Matrix& flows) const {
    return factors_[odd].solve(flows);
  }

 private:
  std::vector<Complex> nodes_;
  std::vector<LeastSquares> factors_;
};

}  // namespace peanut::stokes::paper
