#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "geometry/circle_tree.hpp"

namespace peanut {

/// A source node, or its periodic image, that acts on a target node.
struct Link {
  /// The share of a link that is only just separated.
  static constexpr int full_share = 32;

  Index source;
  std::uint16_t image;
  /// Terms needed on each side, in 32nds of those of a link that is only just separated.
  std::uint8_t source_share;
  std::uint8_t target_share;

  /// Two leaves too close for the width of a cell.
  [[nodiscard]] bool is_near() const {
    return source_share > full_share || target_share > full_share;
  }
};

/// Which nodes interact, from a traversal of both trees. It serves every order.
class Plan {
 public:
  /// Series converge at least this fast on a separated link.
  static constexpr double separation = 0.55;

  /// Tells whether a target leaf ignores a near source leaf at a translation.
  using Skip = std::function<bool(Index target, Index source, Complex image)>;

  Plan(const CircleTree& sources, const CircleTree& targets, std::vector<Complex> images,
       const Skip& skip = {});

  std::span<const Link> operator[](Index target) const { return links_[target]; }
  [[nodiscard]] Complex image(const Link& link) const { return images_[link.image]; }

 private:
  std::vector<Complex> images_;
  std::vector<std::vector<Link>> links_;
};

}  // namespace peanut
