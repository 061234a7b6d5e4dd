#pragma once

#include "plane/fmm/plan.hpp"
#include "stokes/pair/frame.hpp"

namespace peanut::stokes {

/// Where the images of the disks lie behind one wall. A cell that is far enough from it has one
/// image.
struct Mirror {
  struct Image {
    /// In the tree of disks.
    Index node;
    /// That node's close pair with this wall, or -1.
    std::ptrdiff_t pair = -1;
    /// Whether it holds the node's reflection, and the twin's half of the pair's lubrication flow.
    bool reflects = true;
    bool is_twin = false;
  };

  Mirror(const Arrangement& arrangement, const PairGraph& close, int side);

  Wall wall;
  /// By leaf of `tree`, which is absent if there are none.
  std::vector<Image> images;
  std::optional<CircleTree> tree;
  /// Near the centre of a container, an image would be huge. So these reach their targets directly.
  std::vector<Image> central;
};

/// The circle about the root of the disks that holds all images too.
double radius_with_images(const CircleTree& disks, std::span<const Mirror> mirrors);

/// How the walls' flows reach a tree of targets.
struct WallPlan {
  /// A central image, or the smooth part of a channel's flow.
  struct Arrival {
    Index source;
    /// Whether its series converges at the usual rate. Only at a leaf may it not.
    bool is_smooth;
  };

  WallPlan() = default;
  /// If the targets are the disks themselves, each skips the images that its close pairs cancel.
  WallPlan(const CircleTree& disks, std::span<const Mirror> mirrors, const CircleTree& targets,
           const std::vector<Complex>& translations);

  /// By mirror.
  std::vector<Plan> plans;
  /// By node of the targets.
  std::vector<std::vector<Arrival>> arrivals;
};

/// Calls take(node) for the largest nodes that fit, and for the leaves below none of those.
template <class Fits, class Take>
void for_each_largest(const CircleTree& tree, Index node, const Fits& fits, const Take& take) {
  if (tree.is_leaf(node) || fits(tree[node])) return take(node);
  for (const Index child : tree.children(node)) for_each_largest(tree, child, fits, take);
}

}  // namespace peanut::stokes
