#include "plane/geometry/visits.hpp"

#include <fmt/format.h>

#include <array>

#include "peanut/errors.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace peanut {

void require_points(std::span<const Vec2> points, double unit, const char* field) {
  require_memory(100 * static_cast<double>(points.size()),
                 fmt::format("the {} at {} points", field, points.size()).c_str());
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (std::abs(points[k].x) + std::abs(points[k].y) < 1e30 * unit) continue;
    throw InputError(
        fmt::format("point {} is {},{}, which is not a finite position within 1e30 radii", k,
                    points[k].x, points[k].y));
  }
}

std::vector<Visit> find_visits(const CircleTree& circles, std::span<const Complex> images,
                               std::span<const Complex> points, const Clusters& clusters,
                               const std::function<bool(Index leaf, Complex point)>& counts) {
  using Hit = std::array<Index, 3>;  // leaf, image and point
  auto hits = parallel_collect<Hit>(clusters.circles.size(), 32, [&](std::size_t c, auto& found) {
    const Circle& cluster = clusters.circles[c];
    for (Index image = 0; image < images.size(); ++image) {
      circles.for_each_touching({cluster.center - images[image], cluster.radius}, [&](Index leaf) {
        for (Index i = clusters.starts[c]; i < clusters.starts[c + 1]; ++i) {
          const Complex point = points[clusters.order[i]] - images[image];
          if (length(point - circles[leaf].center) <= circles[leaf].radius && counts(leaf, point))
            found.push_back({leaf, image, clusters.order[i]});
        }
      });
    }
  });
  std::ranges::stable_sort(hits, {}, [](const Hit& hit) { return std::pair(hit[0], hit[1]); });
  std::vector<Visit> visits;
  for (const auto& [leaf, image, point] : hits) {
    if (visits.empty() || visits.back().leaf != leaf || visits.back().image != images[image])
      visits.push_back({leaf, images[image], {}});
    visits.back().points.push_back(point);
  }
  return visits;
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
