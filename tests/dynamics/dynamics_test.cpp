#include "dynamics/adams.hpp"
#include "runs.hpp"

namespace peanut {
namespace {

TEST(Adams, IntegratesAPolynomialOfItsOrderOnUnequalSteps) {
  const auto rate = [](double time) {
    dynamics::Coordinates value(0, {2, 1});
    value.strain() = 4 * time * time * time;
    return value;
  };
  dynamics::Adams adams;
  for (const double time : {-1.0, 0.2, 0.5, 1.0}) adams.add(time, rate(time), 0);
  EXPECT_NEAR(adams.change_until(2, 4).strain(), 15, 1e-12);
  EXPECT_LT(adams.change_until(2, 3).strain(), 14);
  EXPECT_NEAR(adams.change_until(2, 3).strain() + adams.correction(2, rate(2), 3).strain(), 15,
              1e-12);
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

TEST(Simulate, AShearThatReturnsToNoStrainBringsACellBack) {
  const auto [disks, box] = generate_packing({6, 0.4, 0.1, 1, {0.5, 0.7}, false, true});
  const Options options{.tolerance = 1e-7, .viscosity = 3, .box = box};
  const std::vector<std::pair<Schedule, double>> cases{
      {{.until = 0.6, .every = 0.3, .reverse_at = {0.3}}, 0.6},
      {{.until = 0.6, .every = 0.3, .shear_period = 1.2}, 1.2 / pi},
      {{.until = 0.6, .every = 0.3, .shear_rate = [](double time) { return 3 - 10 * time; }},
       0.45}};
  for (const auto& [schedule, farthest] : cases) {
    const auto frames = run(disks, sheared(2), schedule, options);
    EXPECT_NEAR(frames[1].strain, farthest, 1e-6);
    EXPECT_NEAR(std::remainder(frames[1].box.value_or(Box{}).tilt - farthest * box.ly, box.lx), 0,
                1e-5);
    EXPECT_GT(relative_error(frames[1].disks, disks), 0.1);
    EXPECT_LT(relative_error(frames[2].disks, disks), 2e-6);
  }
}

TEST(Simulate, TakesAboutOneSolveAStep) {
  const auto [disks, box] = generate_packing({12, 0.5, 0.05, 2, {1, 1.4}, false, true});
  const Frame last = frames_of(disks, sheared(), {1, 1}, {.box = box}).back();
  EXPECT_LT(last.solves, 1.3 * last.steps);
}

TEST(Simulate, RefusesAnUnusableSchedule) {
  const std::vector<Disk> disks{{{0, 0}}, {{3, 0}}};
  EXPECT_REFUSED(run(disks, sheared(), {.until = 1, .every = 1, .friction = 0.5}),
                 "needs a contact gap");
  EXPECT_REFUSED(run(disks, sheared(), {1, 1, 0.01, {}, {}, -0.5}), "friction must be");
  EXPECT_REFUSED(run(disks, {}, {.until = 1, .every = 1, .shear_period = 1}), "needs a shear");
  EXPECT_REFUSED(run(disks, sheared(), {.until = 1, .every = 1, .reverse_at = {0.5, 0.2}}), "rise");
  EXPECT_REFUSED(run(disks, {}, {.until = 1, .every = 1, .shear_rate = [](double) { return NAN; }}),
                 "shear rate at time 0");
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

}  // namespace
}  // namespace peanut
