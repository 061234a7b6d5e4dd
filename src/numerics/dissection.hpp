#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "numerics/scalar.hpp"
#include "runtime/parallel.hpp"

namespace peanut {

/// Nested dissection of a graph in the plane: straight cuts split it again and again, and the nodes
/// on each cut are eliminated after the two parts that they separate.
class Dissection {
 public:
  using Node = std::uint32_t;
  using Edge = std::array<Node, 2>;

  /// A cut, or a part too small to cut. Its numbers are positions in the order of elimination.
  struct Front {
    Node begin = 0;  ///< Of everything that this front and those below it eliminate.
    Node first = 0;  ///< Of its own nodes.
    Node end = 0;
    /// The first of two, or zero.
    Node children = 0;
    /// The later nodes that the elimination couples, in rising order.
    std::vector<Node> boundary{};

    [[nodiscard]] std::size_t pivots() const { return end - first; }
    [[nodiscard]] std::size_t size() const { return pivots() + boundary.size(); }
    /// Counts the front's own nodes, then its boundary.
    [[nodiscard]] Node slot(Node position) const;
  };

  Dissection(std::span<const Complex> points, std::span<const Edge> edges);

  [[nodiscard]] const std::vector<Front>& fronts() const { return fronts_; }
  [[nodiscard]] Node node(Node position) const { return nodes_[position]; }
  [[nodiscard]] Node position(Node node) const { return positions_[node]; }

  struct Link {
    Node other;
    Node edge;
  };
  [[nodiscard]] std::span<const Link> links(Node node) const {
    return {links_.data() + starts_[node], starts_[node + 1] - starts_[node]};
  }

  /// Calls visit(front) on every front after its children. Separate branches run in parallel.
  template <class Visit>
  void upward(const Visit& visit) const {
    for (std::size_t level = shared_levels() + 1; level-- > 0;) run_level<true>(level, visit);
  }
  /// The same, before its children.
  template <class Visit>
  void downward(const Visit& visit) const {
    for (std::size_t level = 0; level <= shared_levels(); ++level) run_level<false>(level, visit);
  }

 private:
  class Cutter;

  /// Below these, one thread takes a whole branch and keeps it in cache.
  [[nodiscard]] std::size_t shared_levels() const;

  template <bool Upward, class Visit>
  void run_level(std::size_t level, const Visit& visit) const {
    parallel_for(levels_[level + 1] - levels_[level], 1, [&](std::size_t k) {
      if (level < shared_levels()) {
        visit(levels_[level] + k);
      } else {
        run_branch<Upward>(levels_[level] + k, visit);
      }
    });
  }

  template <bool Upward, class Visit>
  void run_branch(std::size_t front, const Visit& visit) const {
    if (!Upward) visit(front);
    if (const std::size_t child = fronts_[front].children; child != 0) {
      run_branch<Upward>(Upward ? child : child + 1, visit);
      run_branch<Upward>(Upward ? child + 1 : child, visit);
    }
    if (Upward) visit(front);
  }

  std::vector<std::size_t> starts_;
  std::vector<Link> links_;
  std::vector<Node> nodes_;
  std::vector<Node> positions_;
  std::vector<Front> fronts_;
  std::vector<std::size_t> levels_;
};

/// For each node, one node of its connected group, the same for the whole group.
std::vector<Dissection::Node> group_leaders(std::size_t nodes,
                                            std::span<const Dissection::Edge> edges);

}  // namespace peanut
