#pragma once

#include <array>

#include "numerics/scalar.hpp"

namespace peanut {

/// Two disks on the x axis: side 0 on the left with radius 1, side 1 on the right. Images of the
/// centres pile up at x = -focus and x = +focus. Each side also has its own frame, in which it is
/// the unit disk and its partner lies towards +x.
///
/// Beside a wall, side 1 is the disk and side 0 its twin. The fluid then ends at the wall's depth.
struct Bipolar {
  Bipolar() = default;
  Bipolar(double gap_width, double ratio) : gap(gap_width), radius{1, ratio} {
    focus =
        std::sqrt(gap * (gap + 2) * (gap + 2 * ratio) * (gap + 2 + 2 * ratio)) / (2 * distance());
    for (int side = 0; side < 2; ++side) {
      depth[side] = std::asinh(focus / radius[side]);
      center[side] = -facing(side) * std::hypot(focus, radius[side]);
    }
    sinh_ = focus * distance() / ratio;
    cosh_ = (square(focus) - center[0] * center[1]) / ratio;
  }

  /// In radii of the disk. The curvature is that of a wall around it.
  static Bipolar at_wall(double twin_gap, double curvature) {
    Bipolar pair(twin_gap, 1);
    pair.depth[0] = -std::asinh(curvature * pair.focus);
    pair.sinh_ = std::sinh(pair.strip());
    pair.cosh_ = std::cosh(pair.strip());
    return pair;
  }

  /// Multiplies a vector to take it between the pair's frame and a side's own.
  static double facing(int side) { return side == 0 ? 1 : -1; }

  [[nodiscard]] Complex to_own(int side, Complex z) const {
    return facing(side) / radius[side] * (z - center[side]);
  }
  [[nodiscard]] Complex from_own(int side, Complex w) const {
    return center[side] + facing(side) * radius[side] * w;
  }
  [[nodiscard]] double distance() const { return 1 + radius[1] + gap; }
  /// Where the images pile up, in the side's own frame.
  [[nodiscard]] double accumulation_radius(int side) const {
    return radius[side] / (std::abs(center[side]) + focus);
  }

  [[nodiscard]] double cosh_depth(int side) const { return std::abs(center[side]) / radius[side]; }
  [[nodiscard]] double sinh_strip() const { return sinh_; }
  [[nodiscard]] double cosh_strip() const { return cosh_; }
  /// The point halfway across the gap.
  [[nodiscard]] double gap_middle() const { return center[0] + 1 + gap / 2; }
  /// The fluid is a strip of this width in the coordinate Z of z = focus tanh(Z / 2).
  [[nodiscard]] double strip() const { return depth[0] + depth[1]; }
  /// Whether side 1 has over a third of its container's radius. Harmonic n fades as exp(-2 n strip)
  /// on its way to the wall and back, which then no longer outweighs rounding that grows as
  /// exp(2 n depth). At this limit, 1e-32 grows to 1e-17 over the 36 e-folds of a double.
  [[nodiscard]] bool is_deep() const { return depth[1] > 1.5 * strip(); }

  double gap = 0;
  std::array<double, 2> radius{};
  double focus = 0;
  std::array<double, 2> depth{};
  std::array<double, 2> center{};

 private:
  double sinh_ = 0;
  double cosh_ = 1;
};

}  // namespace peanut
