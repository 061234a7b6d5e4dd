#pragma once

#include "peanut/suspension.hpp"

namespace peanut {

/// Two close disks, by input position.
struct ChainLink {
  std::size_t first;
  std::size_t second;
  /// From the first centre to that of the near image of the second.
  Vec2 arm;
  /// Positive where they are pressed together.
  double force;
};

/// For pictures: the force that each close pair, were it alone, would need to approach as it does.
/// In a narrow gap that is nearly all of the force along the line of centres.
[[nodiscard]] PEANUT_API std::vector<ChainLink> force_chains(const Solution& solution);

/// For pictures: the links that join each body's disks, with no force.
[[nodiscard]] PEANUT_API std::vector<ChainLink> body_links(const Solution& solution);

}  // namespace peanut
