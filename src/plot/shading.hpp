#pragma once

#include "plot/canvas.hpp"

namespace peanut::plot {

enum class Palette { viridis, magma, blue_red };

/// Values with the way they map to colours.
class Shading {
 public:
  /// Leaves out a share of the values at each end, which the spikes in narrow gaps would dominate.
  Shading(std::string label, std::vector<double> values, Palette palette, bool logarithmic = false,
          double clipped_share = 0);

  [[nodiscard]] Color color(std::size_t k) const {
    return color_at((position(values_[k]) - low_) / (high_ - low_));
  }
  /// The values as pixels, row by row.
  [[nodiscard]] Image image(int width, int height) const;
  /// The width that its colour bar takes.
  [[nodiscard]] static int bar_room() { return 200; }
  void draw_bar(Canvas& canvas, int left, int top, int height) const;

 private:
  [[nodiscard]] double position(double value) const;
  [[nodiscard]] Color color_at(double share) const;

  std::string label_;
  std::vector<double> values_;
  Palette palette_;
  bool logarithmic_;
  double low_ = 0;
  double high_ = 1;
};

}  // namespace peanut::plot
