#include "stokes/pair/frame.hpp"

#include "numerics/exact_sum.hpp"

namespace peanut {

RigidLoad PairGraph::less_exact_shares(const RigidLoad& load, std::size_t disk,
                                       std::span<const RigidLoad> loads) const {
  ExactSum x;
  ExactSum y;
  ExactSum torque;
  ExactSum jump;
  const auto add = [&](const RigidLoad& term) {
    x.add(term.linear.real());
    y.add(term.linear.imag());
    torque.add(term.angular);
    jump.add(term.stream);
  };
  add(load);
  for_each_of(disk, [&](std::size_t k, int side) {
    if (frames[k].at_wall()) return add(-1.0 * frames[k].load_on(1, loads[k]));
    const RigidLoad first = frames[k].load_on(0, loads[k]);
    add(-Bipolar::facing(side) * first);
    if (side == 0) return;
    // The rest of gather_load(first, arm).
    const Complex arm = frames[k].offset(1);
    x.add_product(first.stream, arm.imag());
    y.add_product(-first.stream, arm.real());
    torque.add_product(arm.real(), first.linear.imag());
    torque.add_product(-arm.imag(), first.linear.real());
    torque.add_product(arm.real(), arm.real(), -first.stream / 2);
    torque.add_product(arm.imag(), arm.imag(), -first.stream / 2);
  });
  return {{x.value(), y.value()}, torque.value(), jump.value()};
}

}  // namespace peanut
