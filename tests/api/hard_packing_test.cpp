// Tiny gaps, sealed pockets and very unequal sizes.
#include "support.hpp"

namespace peanut {
namespace {

constexpr double oil = 0.7;  // a viscosity

/// A disk of radius 200 with `count` unit disks in a row on its surface.
std::vector<Disk> boulder(int count, double gap) {
  std::vector<Disk> disks{{{0, 0}, 200}};
  const double step = 2 * std::asin((1 + gap / 2) / (201 + gap));
  for (int k = 0; k < count; ++k) disks.push_back({to_vec(std::polar(201 + gap, 0.4 + k * step))});
  return disks;
}

TEST(UnequalPair, SqueezesAsLubricationSays) {
  constexpr double gap = 1.001e-6;
  const Complex axis = std::polar(1.0, 0.4);
  const Solution solution = Suspension(boulder(1, gap), {.viscosity = oil})
                                .resistance(std::vector<Motion>{{}, {to_vec(axis)}});
  EXPECT_TRUE(solution.report.converged);
  const double limit = 3 * std::sqrt(2.0) * pi * oil * std::pow(200.0 / 201 / gap, 1.5);
  EXPECT_NEAR(dot(to_complex(solution.loads[1].force), axis) / limit, 1, 1e-5);
}

TEST(UnequalSizes, AreReciprocalAndMeetTheirSurfaces) {
  const std::vector<Disk> disks = boulder(3, 1e-3);
  const Suspension suspension(disks, {.tolerance = 1e-7, .viscosity = oil});
  const auto first = random_rows<Load>(disks.size(), 1);
  const auto second = random_rows<Load>(disks.size(), 2);
  const Solution solution = suspension.mobility(first);
  EXPECT_TRUE(solution.report.converged);
  EXPECT_NEAR(power(second, solution.motions) / power(first, suspension.mobility(second).motions),
              1, 1e-6);
  EXPECT_LT(largest_residual(solution), 1e-7);
}

TEST(UnequalSizes, HaveOnePressureWithOrWithoutTheNetwork) {
  const std::vector<Disk> disks{{{0, 0}, 30}, {{31.05, 0}}, {{31.1, 2.05}}};
  const auto motions = random_rows<Motion>(disks.size(), 3);
  const std::vector<Vec2> points{{30.02, 0.1}, {30.3, 1}, {31.1, 1.03}, {30.1, -3}, {0, 50}};
  const auto pressure = [&](Network network) {
    return Suspension(disks, {.tolerance = 1e-7, .network = network})
        .resistance(motions)
        .flow_at(points)
        .pressure;
  };
  const std::vector<double> with = pressure(Network::on);
  EXPECT_LT(relative_error(std::span(with), std::span<const double>(pressure(Network::off))), 1e-5);
}

TEST(UnequalSizes, MoveInTime) {
  const std::vector<Disk> disks = boulder(2, 0.5);
  const Problem problem{.background = {{0, 0.01, 0, 0}}};
  std::vector<Disk> last;
  simulate(disks, problem, {.until = 0.2, .every = 0.2}, {}, [&](const Frame& frame) {
    EXPECT_TRUE(frame.converged);
    last = frame.snapshot.disks;
  });
  simulate(last, {.background = {{0, -0.01, 0, 0}}}, {.until = 0.2, .every = 0.2}, {},
           [&](const Frame& frame) { last = frame.snapshot.disks; });
  EXPECT_LT(std::abs(to_complex(last[2].center) - to_complex(disks[2].center)), 1e-4);
}

TEST(SealedPocket, LetsItsFluidOutThroughItsGaps) {
  constexpr double gap = 1.001e-6;
  const std::vector<Disk> disks = generate_hexagon(3, gap);
  const Complex middle =
      (to_complex(disks[0].center) + to_complex(disks[1].center) + to_complex(disks[2].center)) /
      3.0;
  std::vector<Motion> inward;
  inward.reserve(disks.size());
  for (const Disk& disk : disks)
    inward.push_back(
        {to_vec((middle - to_complex(disk.center)) / length(middle - to_complex(disk.center)))});
  const Solution solution = Suspension(disks, {.viscosity = oil}).resistance(inward);
  EXPECT_TRUE(solution.report.converged);
  // Each disk sweeps a chord of 1, which leaves through one gap.
  const double pressure = 4.5 * pi * oil * std::pow(gap, -2.5);
  EXPECT_NEAR(length(to_complex(solution.loads[0].force)) / pressure, 1, 2e-5);
  EXPECT_NEAR(solution.flow_at(std::vector{to_vec(middle)}).pressure[0] / pressure, 1, 2e-5);
}

TEST(SealedPocket, ThatNothingDrivesEndsSoonAndUnmet) {
  const Report report =
      Suspension(generate_hexagon(7, 1.001e-6)).resistance({}, {{0, 1, 0, 0}}).report;
  EXPECT_FALSE(report.converged);
  EXPECT_LT(report.iterations, 150);
}

// Loads of 1e15 must balance on every free disk, or their rounding drives a flow of its own.
TEST(JammedCell, IsReciprocalWithSomeDisksHeld) {
  const auto [disks, box] =
      generate_packing({.count = 24, .min_gap = 1e-5, .seed = 3, .periodic = true, .jammed = true});
  Problem problem{random_rows<Load>(disks.size(), 4), random_rows<Motion>(disks.size(), 5)};
  for (std::size_t i = 0; i < disks.size(); ++i) problem.held.push_back(i % 5 < 2);
  Problem other = problem;
  other.motions = random_rows<Motion>(disks.size(), 6);
  const Suspension cell(disks, {.tolerance = 1e-7, .box = box});
  const Solution first = cell.solve(problem);
  const Solution second = cell.solve(other);
  EXPECT_TRUE(first.report.converged && second.report.converged);
  EXPECT_NEAR(power(first.loads, second.motions) / power(second.loads, first.motions), 1, 1e-6);
  EXPECT_LT(largest_residual(first), 1e-7);
}

TEST(Crystal, DriftsAsOneBodyAtTheSmallestGap) {
  const std::vector<Disk> disks = generate_hexagon(91, 1.001e-6);
  const Solution solution = Suspension(disks).mobility(std::vector<Load>(disks.size(), {{1, 0}}));
  EXPECT_TRUE(solution.report.converged);
  EXPECT_LT(solution.report.iterations, 100);
  EXPECT_NEAR(solution.motions.back().velocity.x / solution.motions[0].velocity.x, 1, 1e-5);
}

}  // namespace
}  // namespace peanut
