#include <png.h>

#include <algorithm>

#include "numerics/scalar.hpp"
#include "peanut/errors.hpp"
#include "plot/canvas.hpp"
#include "plot/font.hpp"

namespace peanut::plot {
namespace {

class PngCanvas final : public Canvas {
 public:
  PngCanvas(int width, int height)
      : image_{width, height,
               std::vector<Color>(static_cast<std::size_t>(width) * height, {255, 255, 255})} {}

  void paste(const Image& image, int left, int top) override {
    for (int j = 0; j < image.height; ++j) {
      for (int i = 0; i < image.width; ++i)
        blend(left + i, top + j, image.pixels[j * image.width + i], 1);
    }
  }

  void disk(Vec2 center, double radius, Color color) override {
    capsule(to_complex(center), to_complex(center), radius, color);
  }

  void line(std::span<const Vec2> points, double thickness, Color color) override {
    for (std::size_t k = 1; k < points.size(); ++k) {
      capsule(to_complex(points[k - 1]), to_complex(points[k]), thickness / 2, color);
    }
  }

  void text(Vec2 position, const std::string& words, Anchor anchor) override {
    const Lettering lettering = font_.set(words);
    const int left = static_cast<int>(position.x) - lettering.width * static_cast<int>(anchor) / 2;
    const auto base = static_cast<int>(std::lround(position.y + 0.36 * font_size));
    for (const auto& [i, j, cover] : lettering.dots) blend(left + i, base + j, ink, cover);
  }

  void clip(std::span<const Vec2> corners) override {
    edges_.clear();
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const Complex along = to_complex(corners[(k + 1) % corners.size()]) - to_complex(corners[k]);
      edges_.emplace_back(to_complex(corners[k]), along / length(along));
    }
  }

  [[nodiscard]] std::string file() const override { return encode_png(image_); }

 private:
  void blend(int i, int j, Color color, double cover) {
    if (i < 0 || j < 0 || i >= image_.width || j >= image_.height) return;
    for (const auto& [start, along] : edges_)
      cover *= std::clamp(0.5 + cross(Complex(i + 0.5, j + 0.5) - start, along), 0.0, 1.0);
    Color& pixel = image_.pixels[j * image_.width + i];
    for (std::size_t c = 0; c < pixel.size(); ++c) {
      pixel[c] = static_cast<std::uint8_t>(std::lround(pixel[c] + cover * (color[c] - pixel[c])));
    }
  }

  /// All points within `radius` of a segment, with a smooth edge.
  void capsule(Complex from, Complex to, double radius, Color color) {
    const auto range = [&](double a, double b, double size) {
      return std::pair(static_cast<int>(std::clamp(std::min(a, b) - radius - 1, 0.0, size)),
                       static_cast<int>(std::clamp(std::max(a, b) + radius + 2, 0.0, size)));
    };
    const auto [left, right] = range(from.real(), to.real(), image_.width);
    const auto [top, bottom] = range(from.imag(), to.imag(), image_.height);
    for (int j = top; j < bottom; ++j) {
      for (int i = left; i < right; ++i) {
        const Complex arm = Complex(i + 0.5, j + 0.5) - from;
        const double along =
            std::clamp(dot(arm, to - from) / (length_squared(to - from) + 1e-12), 0.0, 1.0);
        const double cover = radius + 0.5 - length(arm - along * (to - from));
        if (cover > 0) blend(i, j, color, std::min(cover, 1.0));
      }
    }
  }

  Image image_;
  Font font_{font_size};
  /// Of the clip: a corner, and the direction to the next.
  std::vector<std::pair<Complex, Complex>> edges_;
};

}  // namespace

std::string encode_png(const Image& image) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width;
  png.height = image.height;
  png.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&png, bytes.data(), &size, 0, image.pixels.data(), 0, nullptr) == 0)
    throw Error(std::string("cannot encode the picture: ") + png.message);
  bytes.resize(size);
  return bytes;
}

std::unique_ptr<Canvas> make_png_canvas(int width, int height) {
  return std::make_unique<PngCanvas>(width, height);
}

}  // namespace peanut::plot
