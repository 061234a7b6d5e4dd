#pragma once

#include <span>

#include "stokes/pair/peanut_fit.hpp"

namespace peanut {

/// Applies the operators of similar pairs without forming them. Each pair is solved by reflections
/// in every product. With the distance between centres as the unit, the fit of a flow by the modes
/// of both disks is the same for them all, on a peanut that lies within each of theirs.
class SharedFit {
 public:
  /// Serves every shape whose radii, over the distance of its centres, are no smaller than the
  /// least among `bounds`.
  SharedFit(std::span<const Bipolar> bounds, const PairSettings& settings);

  /// Maps one of fine_flows.hpp's rows for each pair.
  void apply(std::span<const Bipolar> pairs, const Matrix& inputs, Matrix& outputs) const;

 private:
  void place_points(const Bipolar& pair, std::size_t lane, LanePoints& points) const;
  void take_modes(const Bipolar& pair, int side, int odd, const Matrix& fitted, std::size_t column,
                  std::span<double> modes) const;

  int row_width_;
  double series_accuracy_;
  Bipolar inner_;
  Sector sector_;
  PeanutFit fit_;
};

}  // namespace peanut
