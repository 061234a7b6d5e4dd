#include "geometry/arrangement.hpp"
#include "support.hpp"

namespace peanut {
namespace {

std::vector<Snapshot> run(const std::vector<Disk>& disks, const Problem& problem,
                          const Schedule& schedule, const Options& options = {}) {
  std::vector<Snapshot> frames;
  simulate(disks, problem, schedule, options, [&](const Frame& frame) {
    EXPECT_TRUE(frame.converged);
    frames.push_back(frame.snapshot);
  });
  return frames;
}

double narrowest(const Snapshot& snapshot) {
  const Arrangement arrangement(snapshot.disks, snapshot.box);
  double gap = 1;
  for (const Neighbours& pair : arrangement.pairs_within(1, false))
    gap = std::min(gap, pair.gap / arrangement.tree[pair.second].radius);
  return gap;
}

TEST(Simulate, ReversingTheShearBringsTheDisksBack) {
  const std::vector<Disk> disks{{{-3, 0.6}}, {{0, 0}}, {{2.5, -1}}};
  const Options options{.tolerance = 1e-8};
  const Snapshot end = run(disks, {.background = {{0, 1, 0, 0}}}, {4, 4}, options).back();
  EXPECT_GT(end.disks[0].center.x, -2.5);
  EXPECT_LT(
      relative_error(run(end.disks, {.background = {{0, -1, 0, 0}}}, {4, 4}, options).back().disks,
                     disks),
      1e-6);
}

TEST(Simulate, ASquirmerTurnsWithItsDisk) {
  // A torque spins it at unit rate, so it swims around a circle of radius b1 / 2.
  const Problem problem{.loads = {{{}, 4 * pi * 3 * 0.25}}, .squirmers = {{2, 0, 0}}};
  const auto frames = run({{{0, 0}, 0.5}}, problem, {pi, 1}, {.tolerance = 1e-8, .viscosity = 3});
  ASSERT_EQ(frames.size(), 5U);
  EXPECT_NEAR(frames.back().angles[0], pi, 1e-8);
  EXPECT_LT(std::abs(to_complex(frames.back().disks[0].center) - Complex(0, 2)), 1e-7);
}

TEST(Simulate, TakesLoadsThatDependOnTime) {
  const Schedule schedule{2, 2, 0, [](const Snapshot& now) {
                            return std::vector<Load>{{{}, 4 * pi * now.time}};
                          }};
  EXPECT_NEAR(run({{}}, {}, schedule).back().angles[0], 2, 1e-9);
}

TEST(Simulate, PressedDisksStopAtTheContactGapOrCollide) {
  const std::vector<Disk> disks{{{0, 0}, 2}, {{4.5, 0}, 2}};
  const Problem pressed{{{{1e4, 0}}, {{-1e4, 0}}}};
  for (const double gap : {1e-3, 0.1}) {
    const auto frames = run(disks, pressed, {0.06, 0.02, gap});
    EXPECT_GE(narrowest(frames.back()), gap);
    EXPECT_LT(narrowest(frames.back()), 1.02 * gap);
  }
  EXPECT_THROW(run(disks, pressed, {1e4, 1e4}, {.tolerance = 1e-3}), CollisionError);
}

TEST(Simulate, AContactAtRestCarriesTheWholeStress) {
  const std::vector<Disk> disks{{{0, 0}}, {{2.0101, 0}}};
  double stresslet = 0;
  simulate(disks, {{{{5, 0}}, {{-5, 0}}}}, {1, 1, 0.01}, {},
           [&](const Frame& frame) { stresslet = frame.solution.stresslets[0].xx; });
  EXPECT_NEAR(stresslet, -5 * 2.0101 / 4, 1e-3);
}

TEST(Simulate, AShearedCellRemapsAndNeverOverlaps) {
  const auto [disks, box] = generate_packing({12, 0.6, 0.01, 1, {1, 1.4}, false, true});
  const Options options{.tolerance = 1e-3, .box = box};
  const Problem shear{.background = {{0, 1, 0, 0}}};
  const auto frames = run(disks, shear, {1.2, 0.2, 0.01}, options);
  for (const Snapshot& frame : frames) EXPECT_GE(narrowest(frame), 0.01);
  EXPECT_NEAR(frames.back().box.value_or(Box{}).tilt, 0.2 * box.lx, 1e-12);
  const auto resumed = run(disks, shear, {1.2, 0.2, 0.01, {}, frames[4]}, options);
  EXPECT_EQ(flattened(resumed.back().disks), flattened(frames.back().disks));
}

}  // namespace
}  // namespace peanut
