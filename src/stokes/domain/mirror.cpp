#include "stokes/domain/mirror.hpp"

#include "stokes/domain/reflected.hpp"

namespace peanut::stokes {
namespace {

/// Nearer the centre, an image would need over twice the terms of its source.
bool is_central(const Wall& wall, const Circle& circle) {
  return !wall.is_flat() && length(circle.center - wall.origin) < 3 * circle.radius;
}

}  // namespace

Mirror::Mirror(const Arrangement& arrangement, const PairGraph& close, int side)
    : wall(arrangement.walls[side]) {
  const CircleTree& disks = arrangement.tree;
  const auto is_far = [&](const Circle& circle) {
    const auto is_clear = [&](const Circle& one) {
      return 2 * one.radius <= std::abs(wall.distance(one.center));
    };
    return is_clear(circle) && (is_central(wall, circle) || is_clear(wall.image_of(circle)));
  };
  std::vector<Image> found;
  std::vector<Circle> circles;
  for_each_largest(disks, disks.root(), is_far, [&](Index node) {
    Image image{node};
    for (const Index end : disks.is_leaf(node) ? close.ends[node] : std::span<const Index>()) {
      if (close.frames[end / 2].wall == side) image.pair = end / 2;
    }
    // Behind a line, the twin is the image.
    image.is_twin = image.pair >= 0 && wall.is_flat();
    if (is_central(wall, disks[node])) {
      central.push_back(image);
    } else {
      found.push_back(image);
      circles.push_back(wall.image_of(disks[node]));
    }
    if (image.pair < 0 || image.is_twin) return;
    found.push_back({node, image.pair, false, true});
    circles.push_back({close.frames[image.pair].first_center(disks), disks[node].radius});
  });
  if (found.empty()) return;
  const CircleTree& behind = tree.emplace(circles, 8);
  for (Index leaf = 0; leaf < found.size(); ++leaf) images.push_back(found[behind.original(leaf)]);
}

double radius_with_images(const CircleTree& disks, std::span<const Mirror> mirrors) {
  const Circle& root = disks[disks.root()];
  double radius = root.radius;
  for (const Mirror& mirror : mirrors) {
    if (!mirror.tree) continue;
    const Circle& behind = (*mirror.tree)[mirror.tree->root()];
    radius = std::max(radius, length(behind.center - root.center) + behind.radius);
  }
  return radius;
}

WallPlan::WallPlan(const CircleTree& disks, std::span<const Mirror> mirrors,
                   const CircleTree& targets, const std::vector<Complex>& translations) {
  if (mirrors.empty()) return;
  arrivals.resize(targets.leaf_count() + targets.cell_count());
  const auto is_own = [&](const Mirror::Image& image, Index target) {
    return &targets == &disks && image.pair >= 0 && image.node == target;
  };
  for (const Mirror& mirror : mirrors) {
    plans.push_back(!mirror.tree ? Plan()
                                 : Plan(*mirror.tree, targets, translations,
                                        [&](Index target, Index source, Complex shift) {
                                          return shift == 0.0 &&
                                                 is_own(mirror.images[source], target);
                                        }));
    for (Index k = 0; k < mirror.central.size(); ++k) {
      const Mirror::Image& image = mirror.central[k];
      const Circle& source = disks[image.node];
      const auto fits = [&](const Circle& target) {
        const bool may_hold_it =
            image.pair >= 0 && length(target.center - source.center) < target.radius;
        return !may_hold_it && Reflected::is_smooth(mirror.wall, source, target);
      };
      for_each_largest(targets, targets.root(), fits, [&](Index node) {
        if (!is_own(image, node)) arrivals[node].push_back({k, fits(targets[node])});
      });
    }
  }
  if (mirrors.size() < 2) return;
  const auto fits = [&](const Circle& target) {
    return 2 * target.radius <= mirrors[0].wall.distance(mirrors[1].wall.origin);
  };
  for_each_largest(targets, targets.root(), fits, [&](Index node) {
    arrivals[node].push_back({0, fits(targets[node])});
  });
}

}  // namespace peanut::stokes
