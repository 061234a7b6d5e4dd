#include "geometry/square_pairs.hpp"

#include <algorithm>

#include "geometry/arrangement.hpp"

namespace peanut {

std::vector<SquarePair> overlapping_pairs(const std::vector<Disk>& disks, double side,
                                          bool periodic) {
  const Arrangement arrangement(disks, periodic ? std::optional(Box{side, side}) : std::nullopt);
  std::vector<SquarePair> pairs;
  for (const Neighbours& pair : arrangement.pairs_within(1e-6, false)) {
    const Index first = arrangement.tree.original(pair.first);
    const Index second = arrangement.tree.original(pair.second);
    const Complex apart = to_complex(disks[second].center) - to_complex(disks[first].center);
    const Complex shift = (pair.offset * arrangement.unit - apart) / side;
    const auto columns = static_cast<int>(std::round(shift.real()));
    const auto rows = static_cast<int>(std::round(shift.imag()));
    pairs.push_back(std::min(SquarePair{first, second, columns, rows},
                             SquarePair{second, first, -columns, -rows}));
  }
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

}  // namespace peanut
