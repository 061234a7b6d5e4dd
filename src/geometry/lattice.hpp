#pragma once

#include <vector>

#include "numerics/scalar.hpp"

namespace peanut {

/// The translations of a periodic cell, held as its two shortest independent vectors.
class Lattice {
 public:
  /// Throws InputError unless the cell has a finite, positive area and a supported shape.
  explicit Lattice(const Box& box, double unit = 1);

  [[nodiscard]] double area() const { return std::abs(cross(short_, long_)); }
  [[nodiscard]] double longest() const { return length(long_); }
  [[nodiscard]] double shortest() const { return length(short_); }
  /// Radius of the circle about the origin that holds every wrapped point.
  [[nodiscard]] double cell_radius() const;
  /// The image of a point in the cell centred on the origin.
  [[nodiscard]] Complex wrap(Complex point) const;
  /// Every translation up to a length, zero first.
  [[nodiscard]] std::vector<Complex> vectors_within(double radius) const;

 private:
  Complex short_;
  Complex long_;
};

}  // namespace peanut
