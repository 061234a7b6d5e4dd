#include "plane/geometry/lattice.hpp"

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

Lattice::Lattice(const Channel& channel, double unit)
    : short_(channel.length / unit),
      long_(0, (channel.upper - channel.lower) / unit),
      is_row_(true) {
  constexpr double longest = 2000;
  constexpr double widest = 200;
  const double aspect = short_.real() / long_.imag();
  if (aspect > longest || aspect < 1 / widest) {
    throw InputError(fmt::format("the channel {},{},{} is more than {} times as {}", channel.length,
                                 channel.lower, channel.upper, aspect > 1 ? longest : widest,
                                 aspect > 1 ? "long as it is wide" : "wide as it is long"));
  }
}

double Lattice::cell_radius() const {
  if (is_row_) return shortest() / 2;
  return std::max(length(short_ + long_), length(short_ - long_)) / 2;
}

Complex Lattice::wrap(Complex point) const {
  if (is_row_) return {std::remainder(point.real(), short_.real()), point.imag()};
  const double determinant = cross(short_, long_);
  return point - std::round(cross(point, long_) / determinant) * short_ -
         std::round(cross(short_, point) / determinant) * long_;
}

std::vector<Complex> Lattice::vectors_within(double radius) const {
  const auto rows = is_row_ ? 0 : static_cast<int>(radius * shortest() / area());
  const auto columns = static_cast<int>(radius * length(long_) / area());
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
