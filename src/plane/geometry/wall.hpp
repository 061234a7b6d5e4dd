#pragma once

#include <optional>
#include <vector>

#include "plane/geometry/circle_tree.hpp"
#include "plane/geometry/lattice.hpp"

namespace peanut {

/// One no-slip line, or a circle around the fluid.
struct Wall {
  [[nodiscard]] bool is_flat() const { return radius == 0; }
  [[nodiscard]] double curvature() const { return is_flat() ? 0 : 1 / radius; }
  /// Negative behind the wall.
  [[nodiscard]] double distance(Complex point) const {
    return is_flat() ? dot(point - origin, normal) : radius - length(point - origin);
  }
  /// Into the fluid, where the wall is nearest to a point.
  [[nodiscard]] Complex normal_near(Complex point) const {
    return is_flat() || point == origin ? normal : (origin - point) / length(point - origin);
  }
  [[nodiscard]] Complex nearest(Complex point) const {
    return is_flat() ? point - distance(point) * normal : origin - radius * normal_near(point);
  }
  /// By reflection or inversion. The circle must not hold the centre of a round wall.
  [[nodiscard]] Circle image_of(const Circle& circle) const;

  /// A point of the line, or the centre of the circle.
  Complex origin;
  Complex normal = unit_i;
  double radius = 0;
  /// For messages.
  const char* name = "the wall";
};

inline bool has_walls(const Walls& walls) { return walls.index() != 0; }

/// The lower one first, in lengths of `unit`. Throws InputError for unusable values.
std::vector<Wall> walls_of(const Walls& walls, double unit = 1);

/// That of a cell or of a channel. Throws InputError for a cell with walls.
std::optional<Lattice> lattice_of(const std::optional<Box>& box, const Walls& walls,
                                  double unit = 1);

/// The lower left one of the rectangle around the fluid, with x = 0 for flat walls.
Complex corner_of(const Walls& walls);

/// The area that a channel's period or a container holds.
std::optional<double> area_within(const Walls& walls);

}  // namespace peanut
