#include "plane/geometry/wall.hpp"

#include <fmt/format.h>

#include "peanut/errors.hpp"

namespace peanut {

Circle Wall::image_of(const Circle& circle) const {
  if (is_flat()) return {circle.center - 2 * distance(circle.center) * normal, circle.radius};
  const Complex arm = circle.center - origin;
  const double scale = square(radius) / (length_squared(arm) - square(circle.radius));
  return {origin + scale * arm, scale * circle.radius};
}

std::vector<Wall> walls_of(const Walls& walls, double unit) {
  if (const auto* plane = std::get_if<PlaneWall>(&walls)) {
    if (!std::isfinite(plane->y))
      throw InputError(fmt::format("the wall lies at y = {}", plane->y));
    return {{{0, plane->y / unit}}};
  }
  if (const auto* channel = std::get_if<Channel>(&walls)) {
    const auto [length, lower, upper] = *channel;
    if (!(length > 0 && upper > lower) || !std::isfinite(length + upper - lower)) {
      throw InputError(
          fmt::format("the channel {},{},{} has no area: it needs LX > 0 and Y0 < Y1, all finite",
                      length, lower, upper));
    }
    return {{{0, lower / unit}, unit_i, 0, "the lower wall"},
            {{0, upper / unit}, -unit_i, 0, "the upper wall"}};
  }
  if (const auto* container = std::get_if<Container>(&walls)) {
    const auto [center, radius] = *container;
    if (!(radius > 0) || !std::isfinite(radius) || !is_finite(center)) {
      throw InputError(
          fmt::format("the container {},{},{} needs a finite centre and a positive radius",
                      center.x, center.y, radius));
    }
    return {{to_complex(center) / unit, unit_i, radius / unit, "the container's wall"}};
  }
  return {};
}

std::optional<Lattice> lattice_of(const std::optional<Box>& box, const Walls& walls, double unit) {
  if (box && has_walls(walls))
    throw InputError(
        "a periodic cell cannot have walls as well; a channel is periodic along its length");
  if (const auto* channel = std::get_if<Channel>(&walls)) return Lattice(*channel, unit);
  return box ? std::optional(Lattice(*box, unit)) : std::nullopt;
}

Complex corner_of(const Walls& walls) {
  const std::vector<Wall> each = walls_of(walls);
  return each.empty() ? 0 : each[0].origin - Complex(each[0].radius, each[0].radius);
}

std::optional<double> area_within(const Walls& walls) {
  if (const auto* channel = std::get_if<Channel>(&walls))
    return channel->length * (channel->upper - channel->lower);
  if (const auto* container = std::get_if<Container>(&walls)) return pi * square(container->radius);
  return {};
}

}  // namespace peanut
