#include "plot/streamlines.hpp"

#include <algorithm>
#include <optional>

#include "numerics/scalar.hpp"

namespace peanut::plot {
namespace {

class Tracer {
 public:
  Tracer(std::span<const Vec2> velocities, int width, int height, int spacing)
      : velocities_(velocities),
        width_(width),
        height_(height),
        cell_(spacing / 2),
        taken_(static_cast<std::size_t>(width / cell_ + 1) * (height / cell_ + 1)) {}

  /// Empty if another curve already passes nearby.
  std::vector<Vec2> through(Complex seed) {
    for (int k = 0; k < 9; ++k) {
      const int row = k / 3 - 1;
      const Complex near = seed + static_cast<double>(cell_) * Complex(k % 3 - 1, row);
      if (is_inside(near) && taken_[cell_of(near)]) return {};
    }
    taken_[cell_of(seed)] = true;
    std::vector<Vec2> curve = follow(seed, -1);
    std::ranges::reverse(curve);
    curve.push_back(to_vec(seed));
    const std::vector<Vec2> ahead = follow(seed, 1);
    curve.insert(curve.end(), ahead.begin(), ahead.end());
    return curve;
  }

 private:
  [[nodiscard]] bool is_inside(Complex z) const {
    return z.real() >= 0 && z.imag() >= 0 && z.real() < width_ - 1 && z.imag() < height_ - 1;
  }

  [[nodiscard]] std::size_t cell_of(Complex z) const {
    return static_cast<int>(z.imag()) / cell_ * (width_ / cell_ + 1) +
           static_cast<int>(z.real()) / cell_;
  }

  [[nodiscard]] std::optional<Complex> direction(Complex z) const {
    if (!is_inside(z)) return {};
    const auto i = static_cast<int>(z.real());
    const auto j = static_cast<int>(z.imag());
    const auto along_row = [&](int row) {
      const Complex left = to_complex(velocities_[row * width_ + i]);
      return left + (z.real() - i) * (to_complex(velocities_[row * width_ + i + 1]) - left);
    };
    const Complex velocity = along_row(j) + (z.imag() - j) * (along_row(j + 1) - along_row(j));
    if (!(std::abs(velocity) > 0)) return {};
    return velocity / std::abs(velocity);
  }

  std::vector<Vec2> follow(Complex z, double sense) {
    const double step = 2 * sense;
    std::vector<Vec2> curve;
    for (int lingering = 0; lingering < 2 * cell_;) {
      const std::optional<Complex> first = direction(z);
      const std::optional<Complex> middle = first ? direction(z + step / 2 * *first) : first;
      if (!middle || !is_inside(z + step * *middle)) break;
      const std::size_t before = cell_of(z);
      z += step * *middle;
      lingering = cell_of(z) == before ? lingering + 1 : 0;
      if (lingering == 0 && taken_[cell_of(z)]) break;
      taken_[cell_of(z)] = true;
      curve.push_back(to_vec(z));
    }
    return curve;
  }

  std::span<const Vec2> velocities_;
  int width_;
  int height_;
  int cell_;
  std::vector<bool> taken_;
};

}  // namespace

std::vector<std::vector<Vec2>> trace_streamlines(std::span<const Vec2> velocities, int width,
                                                 int height, int spacing) {
  Tracer tracer(velocities, width, height, spacing);
  std::vector<std::vector<Vec2>> curves;
  for (int j = spacing / 2; j < height - 1; j += spacing / 2) {
    for (int i = spacing / 2; i < width - 1; i += spacing / 2) {
      std::vector<Vec2> curve = tracer.through(Complex(i, j));
      if (curve.size() > static_cast<std::size_t>(spacing)) curves.push_back(std::move(curve));
    }
  }
  return curves;
}

}  // namespace peanut::plot
