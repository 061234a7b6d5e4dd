#pragma once

#include <optional>
#include <vector>

#include "plane/fmm/series.hpp"
#include "plane/geometry/lattice.hpp"

namespace peanut {

/// The flow of all distant periodic images of the root cell, such that the whole flow averages to
/// zero over the cell. docs/method.md explains the smoothly cut lattice sums. A row has no such
/// mean: its sums are continued analytically, so that a constant sums to zero over all images.
class FarImages {
 public:
  /// `radius` encloses the sources and the targets about one centre.
  FarImages(const Lattice& lattice, double radius);

  /// The images that the tree must handle.
  [[nodiscard]] const std::vector<Complex>& near() const { return near_; }
  [[nodiscard]] double radius() const { return radius_; }

  /// Adds the incoming flow on the circle of radius().
  void add(ConstSeries root, double root_radius, Series incoming) const;
  /// The same for harmonic series with no logarithm, up to a constant.
  void add_harmonic(ConstSeries root, double root_radius, Series incoming) const;
  /// Takes that series to a circle of another radius about the same centre.
  void shrink(Series incoming, double radius) const;

 private:
  void sum_row(double period);
  void add_row_of_vortices(double strength, Series incoming) const;

  double radius_;
  /// Zero for a row.
  double area_;
  std::vector<Complex> near_;
  std::vector<Complex> sums_;        // of (radius / d)^k
  std::vector<Complex> mixed_sums_;  // of (conj(d) / radius) (radius / d)^k
  double log_sum_ = 0;               // of log|d|, less its integral
};

/// The translations that a tree must handle, with or without a lattice.
inline std::vector<Complex> near_images(const std::optional<FarImages>& far) {
  return far ? far->near() : std::vector<Complex>{0};
}

}  // namespace peanut
