#include <algorithm>

#include "plot/picture.hpp"
#include "plot/view.hpp"

namespace peanut::plot {
namespace {

/// Lightens the pixels that an equipotential crosses. The field tells how far away it is.
void add_equipotentials(const PotentialField& at_pixels, double pixel_size, Image& image) {
  constexpr int levels = 28;
  const auto [low, high] = std::ranges::minmax(at_pixels.potential);
  const double step = (high - low) / levels;
  for (std::size_t k = 0; k < image.pixels.size(); ++k) {
    const double rise = length(to_complex(at_pixels.field[k])) * pixel_size;
    const double cover =
        1 - std::abs(std::remainder(at_pixels.potential[k] - low - step / 2, step)) / rise;
    if (!(cover > 0)) continue;
    for (std::uint8_t& part : image.pixels[k])
      part = static_cast<std::uint8_t>(std::lerp(part, 255, cover));
  }
}

}  // namespace

std::string draw(const Scene& scene, const Conduction& conduction, bool svg) {
  return compose(scene, 1, svg, [&](Canvas& canvas, const View& view) {
    const PotentialField at_pixels = conduction.field_at(view.pixel_centres());
    const Shading shading("potential", at_pixels.potential, Palette::viridis);
    Image image = shading.image(view.width, view.height);
    add_equipotentials(at_pixels, 1 / view.scale, image);
    canvas.paste(image, view.left, View::top);
    for (const auto& [center, radius] : scene.disks) {
      const double pixels = view.scale * radius;
      for (const Complex place : view.images(to_complex(center), radius)) {
        std::vector<Vec2> outline =
            view.polygon(place, radius, 6 + static_cast<int>(5 * std::sqrt(pixels)));
        outline.push_back(outline[0]);
        canvas.line(outline, std::min(1.5, pixels / 10), ink);
      }
    }
    return std::vector{shading};
  });
}

}  // namespace peanut::plot
