#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "peanut/types.hpp"

namespace peanut::plot {

using Color = std::array<std::uint8_t, 3>;

struct Image {
  int width = 0;
  int height = 0;
  std::vector<Color> pixels;  // rows from the top
};

inline constexpr Color ink{30, 30, 30};
inline constexpr int font_size = 26;

enum class Anchor { start, middle, end };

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
  /// UTF-8. `position` is level with the middle of the digits.
  virtual void text(Vec2 position, const std::string& words, Anchor anchor) = 0;
  /// What follows shows only within this convex polygon, whose corners run anticlockwise as seen.
  /// An empty one lifts that.
  virtual void clip(std::span<const Vec2> corners) = 0;
  [[nodiscard]] virtual std::string file() const = 0;
};

std::unique_ptr<Canvas> make_png_canvas(int width, int height);
std::unique_ptr<Canvas> make_svg_canvas(int width, int height);

std::string encode_png(const Image& image);

}  // namespace peanut::plot
