#include "plot/view.hpp"

#include <algorithm>

#include "plane/geometry/wall.hpp"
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

View::View(const Scene& scene)
    : box_(scene.box), walls_(scene.walls), origin_(to_complex(scene.origin)) {
  if (const auto* channel = std::get_if<Channel>(&walls_)) {
    box_ = Box{channel->length, channel->upper - channel->lower};
    origin_.imag(channel->lower);
  }
  const Grid bounds = grid_around(scene, 2, 2);
  const Complex size = to_complex(bounds.high) - to_complex(bounds.low);
  scale = longest_side / std::max(size.real(), size.imag());
  width = std::max(longest_side / 3, static_cast<int>(std::lround(scale * size.real())));
  height = std::max(longest_side / 3, static_cast<int>(std::lround(scale * size.imag())));
  corner =
      (to_complex(bounds.low) + to_complex(bounds.high) + Complex(-width, height) / scale) / 2.0;
  left = 50 + 17 * letters_in(ticks_over(corner.imag() - height / scale, height, scale, 110));
}

std::vector<Vec2> View::pixel_centres() const {
  const Complex half_pixel = Complex(0.5, -0.5) / scale;
  return Grid{to_vec(corner + half_pixel),
              to_vec(corner + Complex(width, -height) / scale - half_pixel),
              static_cast<std::size_t>(width), static_cast<std::size_t>(height)}
      .points();
}

std::vector<Vec2> View::polygon(Complex center, double radius, int corners) const {
  std::vector<Vec2> points(corners);
  for (int k = 0; k < corners; ++k)
    points[k] = pixel(center + std::polar(radius, 2 * pi * k / corners));
  return points;
}

std::vector<Vec2> View::outline() const {
  if (const auto* container = std::get_if<Container>(&walls_)) {
    return polygon(to_complex(container->center), container->radius, 120);
  }
  Complex start = box_ ? origin_ : corner - Complex(0, height / scale);
  if (const auto* floor = std::get_if<PlaneWall>(&walls_)) start.imag(floor->y);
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
  const bool is_row = std::holds_alternative<Channel>(walls_);
  for (auto j = is_row ? 0 : static_cast<long>(std::ceil((low - center).imag() / box_->ly));; ++j) {
    const Complex row = center + static_cast<double>(j) * Complex(box_->tilt, box_->ly);
    if (is_row ? j > 0 : row.imag() > high.imag()) return found;
    for (Complex image = row + std::ceil((low - row).real() / box_->lx) * box_->lx;
         image.real() <= high.real(); image += box_->lx) {
      found.push_back(image);
    }
  }
}

void View::draw_walls(Canvas& canvas) const {
  constexpr double thickness = 5;
  std::vector<Vec2> corners = outline();
  if (std::holds_alternative<Container>(walls_)) {
    corners.push_back(corners[0]);
    canvas.line(corners, thickness, ink);
    return;
  }
  for (std::size_t k = 0; k < walls_of(walls_).size(); ++k)
    canvas.line(std::span(corners).subspan(2 * k, 2), thickness, ink);
}

void View::draw_axes(Canvas& canvas) const {
  const auto stroke = [&](Vec2 from, Vec2 to) { canvas.line(std::array{from, to}, 1.5, ink); };
  const std::vector<Vec2> corners = outline();
  for (std::size_t k = 0; k < corners.size(); ++k)
    stroke(corners[k], corners[(k + 1) % corners.size()]);
  draw_walls(canvas);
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
