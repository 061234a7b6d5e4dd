#pragma once

#include "plane/points.hpp"
#include "stokes/system/linear_system.hpp"

namespace peanut::stokes {

/// Puts the fine flows into the necks of the close pairs.
class Necks {
 public:
  /// The fine flows are those of `state`, to about exp(-decay). Both arguments must outlive this.
  Necks(const Geometry& geometry, const State& state, double decay);

  /// By close pair.
  [[nodiscard]] const std::vector<double>& radii() const { return radii_; }

  /// The state's, less the lubrication flow of a disk of over half its container's radius.
  /// Its neck holds all the fluid, so that flow needs no compression.
  [[nodiscard]] std::optional<Strengths> strengths_to_compress() const;

  /// The points must lie in the fluid or in disks. At each one within a neck, replaces that pair's
  /// share of `flow` by its fine flow. `pressure` is null unless the samples have their pressure
  /// from it.
  void refine(const PointTree& points, const TwoBodyOperator& flow, const TwoBodyOperator* pressure,
              std::span<FlowSample> samples) const;

 private:
  [[nodiscard]] std::array<Circle, 2> disks_of(const Enclosed& neck) const;
  /// The fine flow less the compressed one.
  [[nodiscard]] std::vector<FlowSample> change(const Enclosed& neck, const TwoBodyOperator& flow,
                                               const TwoBodyOperator* pressure) const;

  const Geometry* geometry_;
  const State* state_;
  double decay_;
  std::vector<double> radii_;
  NeckCircles circles_;
};

}  // namespace peanut::stokes
