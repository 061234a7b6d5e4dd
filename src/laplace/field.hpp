#pragma once

#include <mutex>
#include "laplace/exact_pair.hpp"
#include "laplace/system.hpp"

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
  [[nodiscard]] std::vector<PolynomialValue> outside(std::span<const Complex> points,
                                                     const Clusters& clusters) const;
  void refine_necks(const TwoBodyOperator& series, std::span<const Complex> points,
                    const Clusters& clusters, std::span<PolynomialValue> values) const;
  /// From the disk's own outgoing function, at the inverse points.
  [[nodiscard]] std::vector<PolynomialValue> inside(Index disk,
                                                    std::span<const Complex> arms) const;

  [[nodiscard]] const TwoBodyOperator& radiated() const;
  [[nodiscard]] Complex wrap(Complex point) const;

  std::shared_ptr<const Setup> setup_;
  State state_;
  Outcome outcome_;
  double scale_;
  double largest_voltage_;
  Complex field_;
  Precision precision_;
  std::vector<double> necks_;
  std::optional<CircleTree> neck_tree_;
  std::optional<FarImages> far_images_;
  /// Built on first use.
  mutable std::mutex guard_;
  mutable std::unique_ptr<TwoBodyOperator> radiated_;
  mutable std::mutex residuals_guard_;
  mutable std::vector<double> residuals_;
};

}  // namespace peanut::laplace
