#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "peanut/types.hpp"

namespace peanut::io {

using Color = std::array<std::uint8_t, 3>;

struct Image {
  int width = 0;
  int height = 0;
  std::vector<Color> pixels;  // rows from the top
};

/// A drawing surface in pixels, with y downwards.
class Canvas {
 public:
  Canvas() = default;
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  virtual ~Canvas() = default;

  /// One image pixel to a pixel.
  virtual void paste(const Image& image, int left, int top) = 0;
  virtual void disk(Vec2 center, double radius, Color color) = 0;
  virtual void line(std::span<const Vec2> points, double thickness, Color color) = 0;
  /// Starts at `position`, which is level with the middle of the letters.
  virtual void text(Vec2 position, const std::string& words) = 0;
  [[nodiscard]] virtual std::string file() const = 0;
};

std::unique_ptr<Canvas> make_png_canvas(int width, int height);
std::unique_ptr<Canvas> make_svg_canvas(int width, int height);

std::string encode_png(const Image& image);

}  // namespace peanut::io
