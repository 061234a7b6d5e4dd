#include "plane/points.hpp"

#include <fmt/format.h>

#include <array>

#include "peanut/errors.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/memory.hpp"

namespace peanut {

Complex into_domain(const Arrangement& disks, Complex point) {
  if (disks.lattice) point = disks.lattice->wrap(point);
  for (const Wall& wall : disks.walls) {
    if (wall.distance(point) < 0) point = wall.nearest(point);
  }
  return point;
}

std::vector<Complex> into_domain(const Arrangement& disks, std::span<const Vec2> points,
                                 const char* field) {
  require_memory(100 * static_cast<double>(points.size()),
                 fmt::format("the {} at {} points", field, points.size()).c_str());
  std::vector<Complex> moved(points.size());
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (k % 65536 == 0) allow_interrupt();
    if (!(std::abs(points[k].x) + std::abs(points[k].y) < 1e30 * disks.unit)) {
      throw InputError(
          fmt::format("point {} is {},{}, which is not a finite position within 1e30 radii", k,
                      points[k].x, points[k].y));
    }
    moved[k] = into_domain(disks, to_complex(points[k]) / disks.unit);
  }
  return moved;
}

std::optional<FarImages> far_images_for_points(const Arrangement& disks, double radius) {
  if (!disks.lattice) return {};
  const Lattice& cell = *disks.lattice;
  const Complex center = disks.tree[disks.tree.root()].center;
  const double reach = cell.is_row() ? std::hypot(cell.cell_radius() + std::abs(center.real()),
                                                  cell.area() / cell.shortest())
                                     : cell.cell_radius() + length(center);
  return FarImages(cell, std::max(radius, reach));
}

PointTree::PointTree(std::span<const Complex> points)
    : points_(points), clusters_(points, speed::points_per_cluster), tree_(clusters_.circles, 4) {}

std::span<const Index> PointTree::members_of(std::size_t cluster) const {
  return {clusters_.order.data() + clusters_.starts[cluster],
          clusters_.order.data() + clusters_.starts[cluster + 1]};
}

std::vector<Complex> PointTree::points_of(std::span<const Index> members) const {
  std::vector<Complex> found(members.size());
  std::ranges::transform(members, found.begin(), [&](Index k) { return points_[k]; });
  return found;
}

std::vector<Enclosed> PointTree::within(
    const CircleTree& circles, std::span<const Complex> images,
    const std::function<bool(Index leaf, Complex point)>& counts) const {
  using Hit = std::array<Index, 3>;  // leaf, image and point
  auto hits = parallel_collect<Hit>(clusters_.circles.size(), 32, [&](std::size_t c, auto& found) {
    const Circle& cluster = clusters_.circles[c];
    for (Index image = 0; image < images.size(); ++image) {
      circles.for_each_touching({cluster.center - images[image], cluster.radius}, [&](Index leaf) {
        for (const Index member : members_of(c)) {
          const Complex point = points_[member] - images[image];
          if (length(point - circles[leaf].center) <= circles[leaf].radius && counts(leaf, point))
            found.push_back({leaf, image, member});
        }
      });
    }
  });
  std::ranges::stable_sort(hits, {}, [](const Hit& hit) { return std::pair(hit[0], hit[1]); });
  std::vector<Enclosed> groups;
  for (const auto& [leaf, image, member] : hits) {
    if (groups.empty() || groups.back().leaf != leaf || groups.back().image != images[image])
      groups.push_back({circles.original(leaf), leaf, images[image], {}, {}});
    groups.back().members.push_back(member);
    groups.back().points.push_back(points_[member]);
  }
  return groups;
}

NeckCircles::NeckCircles(const Arrangement& disks, std::span<const Circle> circles)
    : images_(disks.images_within(5 * disks.largest_radius)) {
  if (!circles.empty()) tree_.emplace(circles, 8);
}

std::vector<double> fresh_angles() {
  constexpr int evenly_spaced = 67;
  std::vector<double> angles(evenly_spaced);
  for (int k = 0; k < evenly_spaced; ++k) angles[k] = 2 * pi * (k + 0.37) / evenly_spaced;
  return angles;
}

void add_gap_angles(double facing, double width, std::vector<double>& angles) {
  for (int step = 0; std::ldexp(width, step) < 3; ++step)
    angles.insert(angles.end(), {facing + 0.11 * std::ldexp(width, step),
                                 facing - 0.15 * std::ldexp(width, step)});
}

}  // namespace peanut
