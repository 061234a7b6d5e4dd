// Which points lie in which circles, and where to check a surface.
#pragma once

#include <functional>

#include "plane/geometry/circle_tree.hpp"

namespace peanut {

/// Throws InputError for a point that is not finite, or for more than the memory holds of a
/// `field`.
void require_points(std::span<const Vec2> points, double unit, const char* field);

/// The points within one periodic image of one circle.
struct Visit {
  /// A leaf of the tree of circles.
  Index leaf;
  Complex image;
  std::vector<Index> points;
};

/// `counts` is told a leaf, and a point in it less the image. The order is the same for any
/// threads.
std::vector<Visit> find_visits(const CircleTree& circles, std::span<const Complex> images,
                               std::span<const Complex> points, const Clusters& clusters,
                               const std::function<bool(Index leaf, Complex point)>& counts);

/// Angles on a surface that no solve uses.
std::vector<double> fresh_angles();
/// Adds ones that crowd into a gap in that direction, whose width is an angle.
void add_gap_angles(double facing, double width, std::vector<double>& angles);

}  // namespace peanut
