#include <future>

#include "support.hpp"

namespace peanut {
namespace {

const std::vector<Disk> mixed = generate_packing({24, 0.6, 2e-3, 1, {1, 1.4}}).disks;

TEST(Invariants, ReciprocityAndRoundTrip) {
  const Suspension suspension(mixed, {.tolerance = 1e-8, .viscosity = 0.3});
  const auto first = random_rows<Load>(mixed.size(), 1);
  const auto second = random_rows<Load>(mixed.size(), 2);
  const std::vector<Motion> motions = suspension.mobility(first).motions;
  EXPECT_NEAR(power(second, motions) / power(first, suspension.mobility(second).motions), 1, 1e-7);
  const auto given = random_rows<Motion>(mixed.size(), 3);
  EXPECT_LT(relative_error(suspension.mobility(suspension.resistance(given).loads).motions, given),
            1e-5);
}

TEST(Invariants, RotationShiftUnitsAndOrder) {
  const auto loads = random_rows<Load>(mixed.size(), 4);
  const Solution plain = Suspension(mixed, {.tolerance = 1e-7}).mobility(loads);
  const Complex turn = std::polar(1.0, 0.9);
  constexpr double metre = 3e-6;
  constexpr double viscosity = 1e-3;
  std::vector<Disk> disks;
  std::vector<Load> scaled;
  for (std::size_t i = mixed.size(); i-- > 0;) {
    disks.push_back({to_vec(metre * (turn * to_complex(mixed[i].center) + Complex(500, -90))),
                     metre * mixed[i].radius});
    scaled.push_back({to_vec(viscosity * turn * to_complex(loads[i].force)),
                      viscosity * metre * loads[i].torque});
  }
  std::vector<Motion> motions =
      Suspension(disks, {.tolerance = 1e-7, .viscosity = viscosity}).mobility(scaled).motions;
  std::ranges::reverse(motions);
  for (Motion& motion : motions)
    motion = {to_vec(to_complex(motion.velocity) / turn), metre * motion.angular_velocity};
  EXPECT_LT(relative_error(motions, plain.motions), 2e-7);
}

TEST(Invariants, NetForceLeavesAUniformFlow) {
  const Suspension suspension(mixed, {.viscosity = 2});
  Problem problem{.motions = random_rows<Motion>(mixed.size(), 5),
                  .held = std::vector<bool>(mixed.size(), true),
                  .net_force = Vec2{30, -10}};
  const Solution solution = suspension.solve(problem);
  Complex net;
  for (const Load& load : solution.loads) net += to_complex(load.force);
  EXPECT_LT(std::abs(net - Complex(30, -10)), 1e-3);
  const Solution streamed =
      suspension.resistance(problem.motions, {.velocity = solution.flow_at_infinity});
  EXPECT_LT(relative_error(streamed.loads, solution.loads), 2e-5);
}

TEST(Invariants, SameBitsFromAnyThreads) {
  const std::vector<Disk> disks = generate_packing({700, 0.65, 1e-3, 6}).disks;
  const auto loads = random_rows<Load>(disks.size(), 7);
  const Suspension shared(disks, {.tolerance = 1e-3, .threads = 3});
  auto other = std::async(std::launch::async, [&] { return shared.mobility(loads); });
  const std::vector<double> values = flattened(shared.mobility(loads).motions);
  EXPECT_EQ(values, flattened(other.get().motions));
  EXPECT_EQ(
      values,
      flattened(Suspension(disks, {.tolerance = 1e-3, .threads = 1}).mobility(loads).motions));
}

TEST(Tolerance, BoundsTheTrueErrorOfAPacking) {
  const std::vector<Disk> disks = generate_packing({120, 0.7, 1e-4, 8}).disks;
  for (const int held_every : {0, 1, 3}) {
    Problem problem{random_rows<Load>(disks.size(), 9), random_rows<Motion>(disks.size(), 10)};
    for (int i = 0; i < 120; ++i) problem.held.push_back(held_every > 0 && i % held_every == 0);
    const Solution exact = Suspension(disks, {.tolerance = 1e-7}).solve(problem);
    ASSERT_TRUE(exact.report.converged);
    for (const double tolerance : {1e-2, 1e-3, 1e-4, 1e-5}) {
      const Solution solution = Suspension(disks, {.tolerance = tolerance}).solve(problem);
      EXPECT_TRUE(solution.report.converged);
      EXPECT_LT(relative_error(solution.motions, exact.motions), tolerance) << held_every;
      EXPECT_LT(relative_error(solution.loads, exact.loads), tolerance) << held_every;
      EXPECT_LT(largest_residual(solution), tolerance) << held_every;
    }
  }
}

// The fitted tables of listed sizes share no compression with the default, so each checks the
// other.
TEST(Sizes, ASpreadAgreesWithFittedSizes) {
  const std::vector<Disk> listed = generate_packing({400, 0.65, 1e-3, 20, {0.7, 1.4}}).disks;
  std::vector<Disk> spread = listed;
  Random random(21);
  for (Disk& disk : spread) disk.radius *= 1 + 1e-13 * random.signed_unit();
  const auto loads = random_rows<Load>(listed.size(), 22);
  const Solution exact =
      Suspension(listed, {.tolerance = 1e-7, .viscosity = 2, .expert = {.peanut_nodes = 500}})
          .mobility(loads);
  const Solution solution = Suspension(spread, {.viscosity = 2}).mobility(loads);
  EXPECT_TRUE(solution.report.converged);
  EXPECT_LT(relative_error(solution.motions, exact.motions), 1e-5);
}

TEST(Sizes, ASpreadMeetsItsToleranceOnTheSurfaces) {
  std::vector<Disk> disks = generate_packing({60, 0.7, 1e-3, 23, {0.5, 0.8, 1.1, 1.5}}).disks;
  Random random(24);
  for (Disk& disk : disks) disk.radius *= 1 + 2e-4 * random.signed_unit();
  Problem problem{random_rows<Load>(disks.size(), 25), random_rows<Motion>(disks.size(), 26)};
  for (std::size_t i = 0; i < disks.size(); ++i) problem.held.push_back(i % 4 == 0);
  const Solution exact = Suspension(disks, {.tolerance = 1e-7}).solve(problem);
  const Solution solution = Suspension(disks).solve(problem);
  EXPECT_TRUE(exact.report.converged && solution.report.converged);
  EXPECT_LT(largest_residual(exact), 1e-7);
  EXPECT_LT(relative_error(solution.motions, exact.motions), 1e-5);
  EXPECT_LT(relative_error(solution.loads, exact.loads), 1e-5);
}

TEST(Tolerance, ALowFixedOrderIsReportedAsUnmet) {
  const std::vector<Disk> disks = generate_hexagon(7, 1e-3);
  const Options low{.expert = {.coarse_sources = 24, .gmres_tolerance = 1e-10}};
  const auto motions = random_rows<Motion>(disks.size(), 11);
  const Solution solution = Suspension(disks, low).resistance(motions);
  EXPECT_FALSE(solution.report.converged);
  const double error = relative_error(solution.loads, Suspension(disks).resistance(motions).loads);
  EXPECT_GT(solution.report.error_estimate, error / 2);
}

TEST(Clouds, FarApartBarelyFeelEachOthersTorques) {
  const std::vector<Disk> cloud = generate_cluster(30, 1e-3, 12);
  std::vector<Disk> both = cloud;
  for (const Disk& disk : cloud) both.push_back({{disk.center.x + 1e5, disk.center.y}});
  const Solution solution = Suspension(both).mobility(std::vector<Load>(60, {{}, 1}));
  const Solution alone = Suspension(cloud).mobility(std::vector<Load>(30, {{}, 1}));
  for (std::size_t i = 0; i < 30; ++i) {
    EXPECT_NEAR(solution.motions[30 + i].velocity.y - alone.motions[i].velocity.y,
                30 / (4 * pi * 1e5), 5e-6);
  }
}

TEST(Network, KeepsIterationsLowWhereTheTwoBodyBasisStalls) {
  const std::vector<Disk> hexagon = generate_hexagon(331, 1e-3);
  const Report jammed = Suspension(hexagon).mobility(random_rows<Load>(331, 13)).report;
  const std::vector<Disk> packing = generate_packing({400, 0.65, 1e-3, 14}).disks;
  const Report porous = Suspension(packing).resistance(random_rows<Motion>(400, 15)).report;
  for (const Report& report : {jammed, porous}) {
    EXPECT_TRUE(report.converged);
    EXPECT_LE(report.iterations, 60);
  }
}

TEST(Network, ChangesNeitherTheLoadsNorTheFlow) {
  const std::vector<Disk> disks = generate_cluster(9, 0.02, 16);
  const auto motions = random_rows<Motion>(disks.size(), 17);
  const Solution with = Suspension(disks, {.tolerance = 1e-7}).resistance(motions);
  const Solution without =
      Suspension(disks, {.tolerance = 1e-7, .network = Network::off}).resistance(motions);
  EXPECT_LT(relative_error(with.loads, without.loads), 2e-7);
  std::vector<Vec2> points;
  points.reserve(disks.size());
  for (const Disk& disk : disks) points.push_back({disk.center.x / 2, disk.center.y / 2});
  const Flow flow = with.flow_at(points);
  const Flow other = without.flow_at(points);
  EXPECT_LT(relative_error(std::span(flow.pressure), std::span(other.pressure)), 1e-5);
  EXPECT_LT(relative_error(std::span(flow.vorticity), std::span(other.vorticity)), 1e-5);
}

TEST(Methods, AgreeWithEachOther) {
  const std::vector<Disk> disks{
      {{0, 0}, 0.5}, {{1.02, 0.1}, 0.5}, {{0.3, 1.3}, 0.5}, {{4, 4}, 0.5}};
  const Problem problem{
      random_rows<Load>(4, 18), random_rows<Motion>(4, 19), {true, false, false, true}};
  const Solution main = Suspension(disks, {.tolerance = 1e-8, .viscosity = 3}).solve(problem);
  for (const Method method : {Method::peanut, Method::two_body, Method::one_body}) {
    const Options options{
        .viscosity = 3, .method = method, .expert = {.fine_sources = 150, .ellipse_sources = 60}};
    const Solution solution = Suspension(disks, options).solve(problem);
    EXPECT_TRUE(solution.report.converged);
    EXPECT_LT(relative_error(solution.motions, main.motions), 1e-5);
    EXPECT_LT(relative_error(solution.loads, main.loads), 1e-5);
    EXPECT_LT(largest_residual(solution), 1e-5);
  }
}

TEST(Methods, OneBodyResistanceKeepsItsDigitsNearContact) {
  const double spacing = 2.01;
  const std::vector<Disk> disks{{{0, 0}, 1}, {{spacing, 0}, 1}, {{0, spacing}, 1}};
  const Problem problem{{}, random_rows<Motion>(3, 20), {true, true, true}};
  const Options options{.method = Method::one_body,
                        .expert = {.fine_sources = 120, .ellipse_sources = 100}};
  const Solution solution = Suspension(disks, options).solve(problem);
  const Solution main = Suspension(disks, {.tolerance = 1e-8}).solve(problem);
  EXPECT_LT(relative_error(solution.loads, main.loads), 1e-6);
  EXPECT_LT(largest_residual(solution), 1e-5);
}

}  // namespace
}  // namespace peanut
