#include "numerics/dissection.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace peanut {

/// Splits the nodes of one front. Fronts of one level share no edge, so they can share its arrays.
class Dissection::Cutter {
 public:
  Cutter(Dissection& graph, std::span<const Complex> points)
      : graph_(&graph),
        points_(points),
        mates_(points.size()),
        visits_(points.size()),
        on_cut_(points.size()) {}

  /// Reorders the front's nodes as one part, the other and the cut. Returns where the second
  /// starts.
  Node split(Front& front) {
    const Node middle = sort_across_best_cut(front);
    cover_cut_edges(front, middle);
    const auto nodes = graph_->nodes_.begin();
    const auto kept = [&](Node node) { return on_cut_[node] == 0; };
    const auto left = std::count_if(nodes + front.begin, nodes + middle, kept);
    front.first = static_cast<Node>(
        std::stable_partition(nodes + front.begin, nodes + front.end, kept) - nodes);
    renumber(front);
    return front.begin + static_cast<Node>(left);
  }

 private:
  static constexpr Node none = std::numeric_limits<Node>::max();

  void renumber(const Front& front) {
    for (Node k = front.begin; k < front.end; ++k) graph_->positions_[graph_->nodes_[k]] = k;
  }

  /// Calls visit(other) for each neighbour with a position in [low, high).
  template <class Visit>
  void for_each_within(Node node, Node low, Node high, const Visit& visit) const {
    for (const Link& link : graph_->links(node)) {
      if (graph_->position(link.other) >= low && graph_->position(link.other) < high)
        visit(link.other);
    }
  }

  Node sort_across_best_cut(const Front& front) {
    const Node count = front.end - front.begin;
    const auto nodes = std::span(graph_->nodes_).subspan(front.begin, count);
    std::vector<std::pair<double, Node>> sorted(count);
    std::vector<Node> best;
    double least = std::numeric_limits<double>::infinity();
    Node middle = 0;
    for (const Complex axis : {Complex(1), unit_i, Complex(1, 1), Complex(1, -1)}) {
      for (Node k = 0; k < count; ++k) sorted[k] = {dot(points_[nodes[k]], axis), nodes[k]};
      std::ranges::sort(sorted);
      for (Node k = 0; k < count; ++k) nodes[k] = sorted[k].second;
      renumber(front);
      const double before = least;
      int crossing = 0;
      for (Node left = 1; 4 * std::size_t{left} <= 3 * std::size_t{count}; ++left) {
        for_each_within(nodes[left - 1], front.begin, front.end, [&](Node other) {
          crossing += graph_->position(other) >= front.begin + left ? 1 : -1;
        });
        const double cost = (crossing + 0.5) / left / (count - left);
        if (4 * std::size_t{left} < count || cost >= least) continue;
        least = cost;
        middle = front.begin + left;
      }
      if (least < before) best.assign(nodes.begin(), nodes.end());
    }
    std::ranges::copy(best, nodes.begin());
    renumber(front);
    return middle;
  }

  /// Looks for a path that enlarges the matching, and stamps the right-hand nodes that it tries.
  bool augment(Node node, Node middle, Node end, Node stamp) {
    bool found = false;
    for_each_within(node, middle, end, [&](Node other) {
      if (found || visits_[other] == stamp) return;
      visits_[other] = stamp;
      found = mates_[other] == none || augment(mates_[other], middle, end, stamp);
      if (!found) return;
      mates_[other] = node;
      mates_[node] = other;
    });
    return found;
  }

  // Konig's theorem gives the fewest nodes that touch every cut edge, from a largest matching.
  void cover_cut_edges(const Front& front, Node middle) {
    const std::vector<Node>& nodes = graph_->nodes_;
    for (Node k = front.begin; k < front.end; ++k) mates_[nodes[k]] = visits_[nodes[k]] = none;
    for (Node k = front.begin; k < middle; ++k) augment(nodes[k], middle, front.end, k);
    const Node reached = middle;
    for (Node k = front.begin; k < middle; ++k) {
      if (mates_[nodes[k]] == none) augment(nodes[k], middle, front.end, reached);
    }
    for (Node k = middle; k < front.end; ++k) {
      const Node node = nodes[k];
      if (mates_[node] != none) on_cut_[visits_[node] == reached ? node : mates_[node]] = 1;
    }
  }

  Dissection* graph_;
  std::span<const Complex> points_;
  std::vector<Node> mates_;
  std::vector<Node> visits_;
  std::vector<std::uint8_t> on_cut_;
};

Dissection::Node Dissection::Front::slot(Node position) const {
  if (position < end) return position - first;
  return end - first +
         static_cast<Node>(std::ranges::lower_bound(boundary, position) - boundary.begin());
}

Dissection::Dissection(std::span<const Complex> points, std::span<const Edge> edges)
    : starts_(points.size() + 2), nodes_(points.size()), positions_(points.size()), levels_{0} {
  constexpr Node largest_uncut = 4;
  const auto for_each_link = [&](const auto& visit) {
    for (Node k = 0; k < edges.size(); ++k) {
      const auto [a, b] = edges[k];
      if (a == b) continue;
      visit(a, Link{b, k});
      visit(b, Link{a, k});
    }
  };
  for_each_link([&](Node node, Link /*link*/) { ++starts_[node + 2]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  links_.resize(starts_.back());
  for_each_link([&](Node node, Link link) { links_[starts_[node + 1]++] = link; });
  std::iota(nodes_.begin(), nodes_.end(), 0);
  std::iota(positions_.begin(), positions_.end(), 0);

  Cutter cutter(*this, points);
  fronts_.push_back({0, 0, static_cast<Node>(points.size())});
  while (levels_.back() < fronts_.size()) {
    const std::size_t first = levels_.back();
    levels_.push_back(fronts_.size());
    std::vector<Node> middles(fronts_.size() - first);
    parallel_for(middles.size(), 1 + middles.size() / 64, [&](std::size_t k) {
      Front& front = fronts_[first + k];
      for (Node i = front.begin; i < front.end; ++i) {
        for (const Link& link : links(nodes_[i])) {
          if (positions_[link.other] >= front.end) front.boundary.push_back(positions_[link.other]);
        }
      }
      std::ranges::sort(front.boundary);
      const auto distinct = std::unique(front.boundary.begin(), front.boundary.end());
      front.boundary = std::vector<Node>(front.boundary.begin(), distinct);
      if (front.pivots() > largest_uncut) middles[k] = cutter.split(front);
    });
    for (std::size_t k = 0; k < middles.size(); ++k) {
      const Node begin = fronts_[first + k].begin;
      const Node cut = fronts_[first + k].first;
      if (cut == begin) continue;
      fronts_[first + k].children = static_cast<Node>(fronts_.size());
      fronts_.push_back({begin, begin, middles[k]});
      fronts_.push_back({middles[k], middles[k], cut});
    }
  }
}

std::size_t Dissection::shared_levels() const {
  constexpr std::size_t most = 8;
  return std::min<std::size_t>(
      {most, static_cast<std::size_t>(std::bit_width(nodes_.size() / 256)), levels_.size() - 2});
}

std::vector<Dissection::Node> group_leaders(std::size_t nodes,
                                            std::span<const Dissection::Edge> edges) {
  std::vector<Dissection::Node> leaders(nodes);
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto find = [&](Dissection::Node node) {
    while (leaders[node] != node) node = leaders[node] = leaders[leaders[node]];
    return node;
  };
  for (const auto& [first, second] : edges) leaders[find(first)] = find(second);
  for (Dissection::Node node = 0; node < nodes; ++node) leaders[node] = find(node);
  return leaders;
}

}  // namespace peanut
