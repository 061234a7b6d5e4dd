#include "fmm/passes.hpp"
#include "stokes/modes/conversions.hpp"
#include "support.hpp"

namespace peanut {
namespace {

TEST(Fmm, MatchesTheDirectSumOverTwoClouds) {
  constexpr int width = 32;
  std::vector<Circle> circles;
  for (const Disk& disk : generate_packing({70, 0.5, 0.05, 1, {0.6, 1}}).disks) {
    for (const double shift : {0.0, 1e5})
      circles.push_back({to_complex(disk.center) + shift, disk.radius});
  }
  const CircleTree tree(circles, 4);
  const Index count = tree.leaf_count();
  SourceSeries sources(tree, width, width);
  Random random(2);
  for (Index disk = 0; disk < count; ++disk) {
    Matrix row(1, 4 * width);
    const Modes modes{row.data(), width};
    for (int n = -8; n < 10; ++n) modes.set(n, random_complex(random) * std::pow(0.5, std::abs(n)));
    modes_to_outgoing(row.data(), width, sources.leaf(disk));
  }
  sources.gather(width);
  const Plan plan(tree, tree, {0},
                  [](Index target, Index source, Complex) { return target == source; });
  TargetSeries targets(tree, plan, width);
  targets.scatter(sources);

  Matrix fast(count, 4 * width);
  Matrix direct(count, 4 * width);
  std::size_t links = 0;
  for (Index disk = 0; disk < count; ++disk) {
    std::vector<Shift> shifts;
    Matrix incoming(2, 4 * width);
    targets.collect(sources, disk, true, shifts, {incoming[0], width});
    for (Index other = 0; other < count; ++other) {
      if (other != disk)
        shifts.push_back({sources[other], tree[other].radius,
                          tree[disk].center - tree[other].center, width, width});
    }
    translate(Translation::outgoing_to_incoming, shifts, tree[disk].radius, {incoming[1], width});
    add_incoming_to_modes(incoming[0], width, fast[disk]);
    add_incoming_to_modes(incoming[1], width, direct[disk]);
    links += plan[disk].size();
  }
  EXPECT_LT(relative_error(fast.flat(), direct.flat()), 1e-9);
  EXPECT_LT(links, count * count / 4);
}

}  // namespace
}  // namespace peanut
