#include <fmt/format.h>

#include "plot/canvas.hpp"

namespace peanut::plot {
namespace {

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t k = 0; k < bytes.size(); k += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - k);
    std::uint32_t group = 0;
    for (std::size_t j = 0; j < 3; ++j)
      group = group << 8U | (j < count ? static_cast<unsigned char>(bytes[k + j]) : 0U);
    for (std::size_t j = 0; j < 4; ++j)
      text += j <= count ? digits[group >> (18 - 6 * j) & 63U] : '=';
  }
  return text;
}

std::string hex(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color[0], color[1], color[2]);
}

std::string listed(std::span<const Vec2> points) {
  std::string text;
  for (const Vec2 point : points) text += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  return text;
}

class SvgCanvas final : public Canvas {
 public:
  SvgCanvas(int width, int height)
      : body_(fmt::format("<svg xmlns=\"http://www.w3.org/2000/svg\" "
                          "xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
                          "width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
                          "font-family=\"DejaVu Sans, sans-serif\" font-size=\"{2}\">\n"
                          "<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n",
                          width, height, font_size)) {}

  void paste(const Image& image, int left, int top) override {
    body_ += fmt::format(
        "<image x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" "
        "xlink:href=\"data:image/png;base64,{}\"{}/>\n",
        left, top, image.width, image.height, base64(encode_png(image)), clip_);
  }

  void disk(Vec2 center, double radius, Color color) override {
    body_ += fmt::format("<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"{:.2f}\" fill=\"{}\"{}/>\n",
                         center.x, center.y, radius, hex(color), clip_);
  }

  void line(std::span<const Vec2> points, double thickness, Color color) override {
    body_ += fmt::format(
        "<polyline fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2f}\" stroke-linecap=\"round\" "
        "points=\"{}\"{}/>\n",
        hex(color), thickness, listed(points), clip_);
  }

  void text(Vec2 position, const std::string& words, Anchor anchor) override {
    constexpr std::array anchors{"start", "middle", "end"};
    body_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">)", position.x,
                         position.y + 0.36 * font_size, anchors[static_cast<int>(anchor)]);
    for (const char c : words) body_ += c == '<' ? "&lt;" : c == '&' ? "&amp;" : std::string(1, c);
    body_ += "</text>\n";
  }

  // Clipping each shape, and not a group, keeps every disk a child of the root.
  void clip(std::span<const Vec2> corners) override {
    clip_.clear();
    if (corners.empty()) return;
    body_ += fmt::format("<clipPath id=\"c{}\"><polygon points=\"{}\"/></clipPath>\n", ++clips_,
                         listed(corners));
    clip_ = fmt::format(" clip-path=\"url(#c{})\"", clips_);
  }

  [[nodiscard]] std::string file() const override { return body_ + "</svg>\n"; }

 private:
  std::string body_;
  std::string clip_;
  int clips_ = 0;
};

}  // namespace

std::unique_ptr<Canvas> make_svg_canvas(int width, int height) {
  return std::make_unique<SvgCanvas>(width, height);
}

}  // namespace peanut::plot
