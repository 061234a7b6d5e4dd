#pragma once

#include <span>
#include <vector>

#include "numerics/scalar.hpp"

namespace peanut {

struct Circle {
  Complex center;
  double radius = 0;
};

/// An adaptive quadtree of enclosing circles. Nodes below leaf_count() are the given circles in
/// spatial order; the cells follow, level by level from the root.
class CircleTree {
 public:
  /// A cell with at most `bucket` circles has them as its children.
  CircleTree(std::span<const Circle> circles, std::size_t bucket);

  [[nodiscard]] Index leaf_count() const { return static_cast<Index>(order_.size()); }
  [[nodiscard]] Index cell_count() const { return static_cast<Index>(children_.size()); }
  [[nodiscard]] Index root() const { return leaf_count(); }
  [[nodiscard]] bool is_leaf(Index node) const { return node < leaf_count(); }
  const Circle& operator[](Index node) const { return nodes_[node]; }
  [[nodiscard]] Index parent(Index node) const { return parents_[node]; }
  [[nodiscard]] std::span<const Index> children(Index cell) const {
    return children_[cell - root()];
  }
  /// Of the leaves.
  [[nodiscard]] std::vector<Complex> centers() const {
    std::vector<Complex> points(leaf_count());
    for (Index leaf = 0; leaf < points.size(); ++leaf) points[leaf] = nodes_[leaf].center;
    return points;
  }
  /// The input position of a leaf.
  [[nodiscard]] Index original(Index leaf) const { return order_[leaf]; }
  /// The first cell of each level, and one past the last cell.
  [[nodiscard]] const std::vector<Index>& levels() const { return levels_; }

  /// Calls visit(leaf) for each leaf that meets the probe.
  template <class Visit>
  void for_each_touching(const Circle& probe, const Visit& visit) const {
    descend(root(), probe, visit);
  }

 private:
  template <class Visit>
  void descend(Index node, const Circle& probe, const Visit& visit) const {
    const Circle& circle = nodes_[node];
    if (length_squared(circle.center - probe.center) > square(circle.radius + probe.radius)) return;
    if (is_leaf(node)) {
      visit(node);
      return;
    }
    for (const Index child : children(node)) descend(child, probe, visit);
  }

  void enclose(Index cell, Index begin, Index end);

  std::vector<Circle> nodes_;
  std::vector<Index> order_;
  std::vector<Index> parents_;
  std::vector<std::vector<Index>> children_;
  std::vector<Index> levels_;
};

/// Points in compact groups: group k is order[starts[k]] up to order[starts[k + 1]].
struct Clusters {
  Clusters(std::span<const Complex> points, std::size_t most_per_group);

  std::vector<Index> order;
  std::vector<Index> starts;
  std::vector<Circle> circles;
};

}  // namespace peanut
