#include <algorithm>

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb_easy_font.h>
#include <stb_image_write.h>

#include "io/canvas.hpp"
#include "numerics/scalar.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {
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

  void text(Vec2 position, const std::string& words) override {
    struct Vertex {
      float x, y, z;
      std::uint32_t color;
    };
    constexpr float scale = 2;
    std::vector<Vertex> quads(64 * words.size());
    std::string writable = words;
    const std::size_t count = stb_easy_font_print(0, -4, writable.data(), nullptr, quads.data(),
                                                  static_cast<int>(quads.size() * sizeof(Vertex)));
    for (std::size_t k = 0; k < count; ++k) {
      const Vertex& low = quads[4 * k];
      const Vertex& high = quads[4 * k + 2];
      for (auto j = static_cast<int>(scale * low.y); j < static_cast<int>(scale * high.y); ++j) {
        for (auto i = static_cast<int>(scale * low.x); i < static_cast<int>(scale * high.x); ++i) {
          blend(static_cast<int>(position.x) + i, static_cast<int>(position.y) + j, {30, 30, 30},
                1);
        }
      }
    }
  }

  [[nodiscard]] std::string file() const override { return encode_png(image_); }

 private:
  void blend(int i, int j, Color color, double cover) {
    if (i < 0 || j < 0 || i >= image_.width || j >= image_.height) return;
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
};

}  // namespace

std::string encode_png(const Image& image) {
  std::string bytes;
  const auto append = [](void* context, void* data, int size) {
    static_cast<std::string*>(context)->append(static_cast<const char*>(data), size);
  };
  if (stbi_write_png_to_func(append, &bytes, image.width, image.height, 3, image.pixels.data(),
                             0) == 0) {
    throw Error("cannot encode the picture");
  }
  return bytes;
}

std::unique_ptr<Canvas> make_png_canvas(int width, int height) {
  return std::make_unique<PngCanvas>(width, height);
}

}  // namespace peanut::io
