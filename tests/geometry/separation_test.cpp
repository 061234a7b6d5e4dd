#include "plane/geometry/gaps.hpp"
#include "support.hpp"

namespace peanut {
namespace {

TEST(Separation, MovesARowOfThreeTheLeast) {
  const Separation moved = separate_to_gap(
      std::vector<Disk>{{{-5, 1}, 3}, {{0, 1}, 3}, {{5, 1}, 3}, {{0, 40}, 1}}, 1e-2);
  EXPECT_NEAR(moved.disks[2].center.x, 6.03, 1e-3);
  EXPECT_NEAR(moved.disks[1].center.x, 0, 1e-3);
  EXPECT_EQ(moved.disks[3].center.y, 40);
  EXPECT_NEAR(moved.largest_move, 1.03, 1e-3);
  EXPECT_NEAR(moved.mean_move, 2.06 / 4, 1e-3);
}

TEST(Separation, WorksAcrossTheEdgeOfATiltedCell) {
  const Separation moved =
      separate_to_gap(std::vector<Disk>{{{1, 0.5}, 1}, {{4, 9}, 1}}, 1e-6, Box{10, 10, 3});
  EXPECT_NEAR(moved.disks[0].center.y, 0.75, 1e-4);
  EXPECT_NEAR(moved.disks[1].center.y, 8.75, 1e-4);
}

TEST(Separation, MovesSoftDisksByAboutTheirOverlaps) {
  for (const std::uint64_t seed : {1, 2}) {
    Packing packing = generate_packing({.count = 100,
                                        .fraction = 0.4,
                                        .seed = seed,
                                        .radii = {2, 7},
                                        .periodic = true,
                                        .sweeps = 20});
    for (Disk& disk : packing.disks) disk.radius *= 1.1;
    const Separation moved = separate_to_gap(packing.disks, 1e-3, packing.box);
    const double gap = narrowest_gap(Arrangement(moved.disks, packing.box), 1).gap;
    EXPECT_GE(gap, 1e-3);
    EXPECT_LT(gap, 1.02e-3);
    EXPECT_LT(moved.largest_move, 2 * 1.4);
    EXPECT_EQ(separate_to_gap(moved.disks, 1e-3, packing.box).largest_move, 0);
  }
}

TEST(Separation, NamesTheFractionThatFits) {
  // A square array fits up to pi / 4, less the gap.
  EXPECT_REFUSED(separate_to_gap(std::vector<Disk>{{{}, 1.1}}, 1e-3, Box{2, 2, 0}), "and 0.77");
}

}  // namespace
}  // namespace peanut
