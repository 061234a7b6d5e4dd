#pragma once

#include "numerics/scalar.hpp"
#include "plot/canvas.hpp"
#include "plot/picture.hpp"

namespace peanut::plot {

/// Between the plane and the pixels of a picture's main panel.
class View {
 public:
  static constexpr int top = 60;

  explicit View(const Scene& scene);

  [[nodiscard]] Vec2 pixel(Complex z) const {
    return to_vec(Complex(left, top) + scale * std::conj(z - corner));
  }
  /// Of the panel, row by row from the top.
  [[nodiscard]] std::vector<Vec2> pixel_centres() const;
  /// In pixels, with its corners on a circle.
  [[nodiscard]] std::vector<Vec2> polygon(Complex center, double radius, int corners) const;
  /// The corners of the cell, or of the fluid within the panel.
  [[nodiscard]] std::vector<Vec2> outline() const;
  /// The centre itself, or each of its images whose circle reaches into the panel.
  [[nodiscard]] std::vector<Complex> images(Complex center, double radius) const;
  void draw_axes(Canvas& canvas) const;

  double scale;
  int left = 0;
  int width;
  int height;
  /// The top left one.
  Complex corner;

 private:
  void draw_walls(Canvas& canvas) const;

  /// For a channel, its rectangle.
  std::optional<Box> box_;
  Walls walls_;
  Complex origin_;
};

}  // namespace peanut::plot
