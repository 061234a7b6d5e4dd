#include "control/orders.hpp"

#include <algorithm>

#include "fmm/translation.hpp"
#include "numerics/matrix.hpp"

namespace peanut {

Orders::Orders(int ladder_level, double probe_radius)
    : level(ladder_level),
      // A small neighbour sits closer to a large disk's surface, and excites higher modes.
      width(round_up(static_cast<int>(lane_block * level * std::pow(probe_radius, -0.45) - 3),
                     lane_block)),
      cell_width(std::min(lane_block * level, max_cell_width)),
      accuracy(std::max(std::pow(10.0, -1.8 * level), 1e-15)) {}

int Orders::checking_level(double tolerance) {
  constexpr double digits_per_level = 1.3;  // measured in dense random packings
  return std::max(lowest_level + 1,
                  static_cast<int>(std::ceil(-std::log10(tolerance) / digits_per_level)));
}

}  // namespace peanut
