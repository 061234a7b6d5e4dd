#pragma once

#include "laplace/exact_pair.hpp"
#include "laplace/system.hpp"
#include "plane/points.hpp"
#include "runtime/once.hpp"

namespace peanut::laplace {

/// A solved potential, at any points.
class Field {
 public:
  /// `state` has the answer in channel 0.
  Field(std::shared_ptr<const Setup> setup, const Loading& loading, State state, Outcome outcome,
        int level);

  [[nodiscard]] PotentialField at(std::span<const Vec2> points) const;
  /// In input order, and measured once.
  [[nodiscard]] const std::vector<double>& boundary_residuals() const;

  [[nodiscard]] const Setup& setup() const { return *setup_; }

 private:
  [[nodiscard]] std::vector<double> measure_residuals() const;
  // These give the analytic function of the disturbance and its derivative, in the geometry's
  // units.
  /// It holds at the points in the matrix. They are wrapped into the cell.
  [[nodiscard]] std::vector<PolynomialValue> outside(const PointTree& points) const;
  void refine_necks(const PointTree& points, std::span<PolynomialValue> values) const;
  /// From the disk's own outgoing function, at the inverse points.
  [[nodiscard]] std::vector<PolynomialValue> inside(Index disk,
                                                    std::span<const Complex> arms) const;

  [[nodiscard]] const TwoBodyOperator& radiated() const;

  std::shared_ptr<const Setup> setup_;
  State state_;
  Outcome outcome_;
  double scale_;
  double largest_voltage_;
  Complex field_;
  Precision precision_;
  std::vector<double> neck_radii_;
  NeckCircles necks_;
  std::optional<FarImages> far_images_;
  Lazy<std::unique_ptr<TwoBodyOperator>> radiated_;
  Lazy<std::vector<double>> residuals_;
};

}  // namespace peanut::laplace
