#pragma once

#include <vector>

#include "numerics/scalar.hpp"

namespace peanut {

/// The translations of a periodic cell, held as its two shortest independent vectors. A channel
/// is a row of cells: it has only the translation along x.
class Lattice {
 public:
  /// Throws InputError unless the cell has a finite, positive area and a supported shape.
  explicit Lattice(const Box& box, double unit = 1);
  explicit Lattice(const Channel& channel, double unit = 1);

  [[nodiscard]] bool is_row() const { return is_row_; }

  [[nodiscard]] double area() const { return std::abs(cross(short_, long_)); }
  [[nodiscard]] double longest() const { return std::max(length(long_), length(short_)); }
  /// The shortest translation.
  [[nodiscard]] double shortest() const { return length(short_); }
  /// Radius of the circle about the origin that holds every wrapped point. In a row, their x alone.
  [[nodiscard]] double cell_radius() const;
  /// The image of a point in the cell centred on the origin.
  [[nodiscard]] Complex wrap(Complex point) const;
  /// Every translation up to a length, zero first.
  [[nodiscard]] std::vector<Complex> vectors_within(double radius) const;

 private:
  Complex short_;
  Complex long_;
  bool is_row_ = false;
};

}  // namespace peanut
