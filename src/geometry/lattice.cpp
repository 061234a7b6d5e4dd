#include "geometry/lattice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "peanut/errors.hpp"

namespace peanut {

Lattice::Lattice(const Box& box, double unit) {
  constexpr double largest_aspect = 200;
  if (!(box.lx > 0 && box.ly > 0) || !std::isfinite(box.lx + box.ly + box.tilt)) {
    throw InputError(
        fmt::format("the periodic cell {},{},{} has no area: LX and LY must be positive and finite",
                    box.lx, box.ly, box.tilt));
  }
  short_ = Complex(box.lx, 0) / unit;
  long_ = Complex(std::remainder(box.tilt, box.lx), box.ly) / unit;
  // Lagrange's reduction.
  for (bool shorter = true; shorter;) {
    long_ -= std::round(dot(long_, short_) / length_squared(short_)) * short_;
    shorter = length_squared(long_) < length_squared(short_);
    if (shorter) std::swap(long_, short_);
  }
  if (!(longest() <= largest_aspect * shortest())) {
    throw InputError(
        fmt::format("the periodic cell {},{},{} is more than {} times as long as it is wide",
                    box.lx, box.ly, box.tilt, largest_aspect));
  }
}

double Lattice::cell_radius() const {
  return std::max(length(short_ + long_), length(short_ - long_)) / 2;
}

Complex Lattice::wrap(Complex point) const {
  const double determinant = cross(short_, long_);
  return point - std::round(cross(point, long_) / determinant) * short_ -
         std::round(cross(short_, point) / determinant) * long_;
}

std::vector<Complex> Lattice::vectors_within(double radius) const {
  const auto rows = static_cast<int>(radius * shortest() / area());
  const auto columns = static_cast<int>(radius * longest() / area());
  std::vector<Complex> vectors{0};
  for (int j = -rows; j <= rows; ++j) {
    for (int i = -columns; i <= columns; ++i) {
      const Complex vector = static_cast<double>(i) * short_ + static_cast<double>(j) * long_;
      if ((i != 0 || j != 0) && length(vector) <= radius) vectors.push_back(vector);
    }
  }
  return vectors;
}

}  // namespace peanut
