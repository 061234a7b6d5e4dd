#include "stokes/pair/frame.hpp"

namespace peanut::stokes {

void PairFrame::take_share(int side, const RigidLoad& load, Complex arm, ExactLoad& sum) const {
  if (at_wall()) return sum.add(-1.0 * load_on(1, load), {arm});
  const RigidLoad on_first = load_on(0, load);
  if (side == 0) return sum.add(-1.0 * on_first, {arm});
  sum.add(on_first, {offset(1), arm});
}

RigidLoad PairGraph::less_exact_shares(const RigidLoad& load, std::size_t disk,
                                       std::span<const RigidLoad> loads) const {
  ExactLoad sum;
  sum.add(load);
  for_each_of(disk, [&](std::size_t k, int side) { frames[k].take_share(side, loads[k], 0, sum); });
  return sum.value();
}

}  // namespace peanut::stokes
