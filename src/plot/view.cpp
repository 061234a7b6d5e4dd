#include "plot/view.hpp"

#include <algorithm>

#include "plot/ticks.hpp"

namespace peanut::plot {
namespace {

constexpr int longest_side = 1000;

Ticks ticks_over(double low, int pixels, double scale, int room) {
  return round_ticks(low, low + pixels / scale, std::max(3, pixels / room));
}

int letters_in(const Ticks& ticks) {
  std::ptrdiff_t most = 0;
  for (const auto& mark : ticks.marks)
    most = std::max(most,
                    std::ranges::count_if(mark.label, [](char c) { return (c & 0xC0) != 0x80; }));
  return static_cast<int>(most);
}

}  // namespace

View::View(const Scene& scene) : box_(scene.box), origin_(to_complex(scene.origin)) {
  const io::Grid bounds = grid_around(scene, 2, 2);
  const Complex size = to_complex(bounds.high) - to_complex(bounds.low);
  scale = longest_side / std::max(size.real(), size.imag());
  width = std::max(longest_side / 3, static_cast<int>(std::lround(scale * size.real())));
  height = std::max(longest_side / 3, static_cast<int>(std::lround(scale * size.imag())));
  corner =
      (to_complex(bounds.low) + to_complex(bounds.high) + Complex(-width, height) / scale) / 2.0;
  left = 50 + 17 * letters_in(ticks_over(corner.imag() - height / scale, height, scale, 110));
}

std::array<Vec2, 4> View::outline() const {
  const Complex start = box_ ? origin_ : corner - Complex(0, height / scale);
  const double across = box_ ? box_->lx : width / scale;
  const Complex up =
      box_ ? Complex(std::remainder(box_->tilt, box_->lx), box_->ly) : corner - start;
  return {pixel(start), pixel(start + across), pixel(start + across + up), pixel(start + up)};
}

std::vector<Complex> View::images(Complex center, double radius) const {
  if (!box_) return {center};
  const Complex low = corner - Complex(radius, radius + height / scale);
  const Complex high = corner + Complex(radius + width / scale, radius);
  std::vector<Complex> found;
  for (auto j = static_cast<long>(std::ceil((low - center).imag() / box_->ly));; ++j) {
    const Complex row = center + static_cast<double>(j) * Complex(box_->tilt, box_->ly);
    if (row.imag() > high.imag()) return found;
    for (Complex image = row + std::ceil((low - row).real() / box_->lx) * box_->lx;
         image.real() <= high.real(); image += box_->lx) {
      found.push_back(image);
    }
  }
}

void View::draw_axes(Canvas& canvas) const {
  const auto stroke = [&](Vec2 from, Vec2 to) { canvas.line(std::array{from, to}, 1.5, ink); };
  const std::array<Vec2, 4> corners = outline();
  for (std::size_t k = 0; k < corners.size(); ++k) stroke(corners[k], corners[(k + 1) % 4]);
  const double side = left;
  const double foot = top + height;
  stroke({side, top}, {side, foot});
  stroke({side, foot}, {side + width, foot});
  Ticks across = ticks_over(corner.real(), width, scale, 110);
  across = ticks_over(corner.real(), width, scale, std::max(110, 40 + 17 * letters_in(across)));
  for (const auto& [value, label] : across.marks) {
    const double x = pixel(value).x;
    stroke({x, foot}, {x, foot + 8});
    canvas.text({x, foot + 28}, label, Anchor::middle);
  }
  const Ticks up = ticks_over(corner.imag() - height / scale, height, scale, 110);
  for (const auto& [value, label] : up.marks) {
    const double y = pixel({0, value}).y;
    stroke({side - 8, y}, {side, y});
    canvas.text({side - 14, y}, label, Anchor::end);
  }
  const auto named = [](const char* axis, const Ticks& ticks) {
    return ticks.factor.empty() ? std::string(axis) : axis + ("  (" + ticks.factor + ")");
  };
  canvas.text({side + width / 2.0, foot + 64}, named("x", across), Anchor::middle);
  canvas.text({side - 28, top - 34}, named("y", up), Anchor::start);
}

}  // namespace peanut::plot
