#include "plane/geometry/crowding.hpp"

#include "runtime/parallel.hpp"

namespace peanut {
namespace {

/// From the centre of the pair's first disk.
Complex gap_middle(const Neighbours& pair, const CircleTree& tree) {
  if (pair.at_wall()) return pair.offset / 2.0;
  return pair.offset * ((tree[pair.first].radius + pair.gap / 2) / length(pair.offset));
}

/// What the walls add to a disk's nearest singular points. A neighbour is nearer than its image.
void feel_walls(const Arrangement& arrangement, const Closeness& close, Index disk,
                std::span<const Neighbours> pairs, std::span<const Index> ends, double& cosh_depth,
                double& pole_squared) {
  const auto [center, radius] = arrangement.tree[disk];
  for (int k = 0; k < std::ssize(arrangement.walls); ++k) {
    const auto feel_image = [&, center = center](Complex point) {
      // That of a container's centre is no number, and is passed over.
      pole_squared = std::min(
          pole_squared, length_squared(arrangement.walls[k].image_of({point}).center - center));
    };
    const Neighbours own = arrangement.at_wall(disk, k);
    if (close.holds(own, arrangement.tree)) {
      feel_image(center);
    } else {
      cosh_depth = std::min(cosh_depth, length(own.offset) / (2 * radius));
    }
    for (const Index end : ends) {
      const Neighbours& pair = pairs[end / 2];
      if (pair.wall != k)
        feel_image(center + gap_middle(pair, arrangement.tree) - (end % 2 == 0 ? 0 : pair.offset));
    }
  }
}

}  // namespace

std::vector<double> neck_radii(const Arrangement& arrangement, std::span<const Neighbours> pairs) {
  const CircleTree& tree = arrangement.tree;
  const std::vector<Complex> images = arrangement.images_within(4 * arrangement.largest_radius);
  std::vector<double> radii(pairs.size());
  parallel_for(pairs.size(), 256, [&](std::size_t k) {
    const Neighbours& pair = pairs[k];
    const Complex center = arrangement.first_center(pair);
    const Complex middle = gap_middle(pair, tree);
    const double farthest = 2 * tree[pair.first].radius;
    double nearest = farthest;
    for (double reach = 2 * tree[pair.second].radius;; reach = std::min(2 * reach, farthest)) {
      arrangement.for_each_touching(
          {center + middle, reach}, images, [&](Index disk, Complex image) {
            const Complex offset = tree[disk].center + image - center;
            const double radius = tree[disk].radius;
            // No other disk has its centre inside one of the pair's.
            if (std::min(length(offset), length(offset - pair.offset)) < radius) return;
            nearest = std::min(nearest, length(offset - middle) - radius);
          });
      if (nearest <= reach) break;
    }
    // The image of the neck must stay behind the wall.
    radii[k] = std::min(nearest, arrangement.wall_distance(center + middle, pair.wall));
  });
  return radii;
}

std::vector<double> decay_rates(const Arrangement& arrangement, const Closeness& close,
                                std::span<const Neighbours> pairs, const Incidence& ends) {
  // In radii from the centre. What lies further decays fast enough for the fewest modes.
  constexpr double horizon = 2.5;
  const CircleTree& tree = arrangement.tree;
  const std::vector<Complex> images =
      arrangement.images_within(horizon * arrangement.largest_radius);
  std::vector<double> rates(arrangement.size());
  parallel_for(rates.size(), 128, [&](std::size_t k) {
    const auto disk = static_cast<Index>(k);
    const double radius = tree[disk].radius;
    double cosh_depth = (horizon + 1 / horizon) / 2;
    double pole_squared = square(2 * horizon * radius);
    arrangement.for_each_touching(
        {tree[disk].center, horizon * radius}, images, [&](Index other, Complex image) {
          if (other == disk && image == 0.0) return;
          const Complex offset = arrangement.neighbours(disk, other, image).offset;
          const double distance = length(offset);
          if (close.holds(arrangement.ordered(disk, other, image), tree)) {
            pole_squared = std::min(pole_squared, square(distance));
          } else {
            // The images of the two disks in each other pile up at this bipolar depth.
            cosh_depth = std::min(cosh_depth,
                                  (square(distance) + square(radius) - square(tree[other].radius)) /
                                      (2 * distance * radius));
          }
          for (const Index end : ends[other]) {
            const Neighbours& pair = pairs[end / 2];
            const Complex first = end % 2 == 0 ? offset : offset - pair.offset;
            const Complex partner = end % 2 == 0 ? offset + pair.offset : first;
            if (length_squared(partner) < square(radius)) continue;  // the disk itself
            pole_squared = std::min(pole_squared, length_squared(first + gap_middle(pair, tree)));
          }
        });
    feel_walls(arrangement, close, disk, pairs, ends[disk], cosh_depth, pole_squared);
    rates[k] = std::min(std::acosh(cosh_depth),
                        accuracy::pole_share * std::log(pole_squared / square(radius)) / 2);
  });
  return rates;
}

}  // namespace peanut
