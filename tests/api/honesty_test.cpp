// A solve that says it has converged is right, and one that has not says why.
#include "support.hpp"

namespace peanut {
namespace {

Problem tangential_slip(const std::function<double(double)>& speed) {
  return {.slip = [speed](std::size_t /*disk*/, std::span<const double> angles) {
    std::vector<Vec2> values;
    for (const double angle : angles)
      values.push_back(to_vec(unit_i * std::polar(1.0, angle) * speed(angle)));
    return values;
  }};
}

bool has_note(const Report& report, const std::string& words) {
  return std::ranges::any_of(
      report.notes, [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

TEST(Functions, AHighModeOfTheSlipMovesAClosePair) {
  const Problem problem =
      tangential_slip([](double angle) { return std::sin(angle) + std::sin(40 * angle); });
  for (const auto& [tolerance, radius] : {std::pair(1e-3, 1.0), {1e-5, 3e-4}, {1e-10, 1.0}}) {
    const std::vector<Disk> disks{{{0, 0}, radius}, {{2.01 * radius, 0}, radius}};
    const Solution solution =
        Suspension(disks, {.tolerance = tolerance, .viscosity = 7}).solve(problem);
    EXPECT_TRUE(solution.report.converged);
    // The values have six digits.
    EXPECT_NEAR(solution.motions[0].velocity.x, 0.562829, 5e-7 + 0.56 * tolerance);
    EXPECT_NEAR(solution.motions[1].velocity.x, 0.533836, 5e-7 + 0.56 * tolerance);
  }
}

// By Faxen's law, a lone disk moves with the mean of the flow over its surface.
TEST(Functions, ASourceJustOutsideADiskIsResolved) {
  const double radius = 0.3;
  for (const double distance : {1.5, 1.05, 1.01}) {
    const Complex source = std::polar(distance * radius, 0.7);
    const Background background{.flow = [source](std::span<const Vec2> points) {
      std::vector<Vec2> values;
      for (const Vec2 point : points)
        values.push_back(to_vec(1.0 / std::conj(to_complex(point) - source)));
      return values;
    }};
    const Solution solution =
        Suspension(std::vector<Disk>{{{0, 0}, radius}}, {.tolerance = 1e-7, .viscosity = 2})
            .mobility(std::vector<Load>(1), background);
    const Complex expected = -1.0 / std::conj(source);
    EXPECT_TRUE(solution.report.converged) << distance;
    EXPECT_LT(length(to_complex(solution.motions[0].velocity) - expected), 1e-7 * length(expected));
    EXPECT_LT(largest_residual(solution), 1e-7);
  }
}

TEST(Functions, AJumpInTheSlipIsReported) {
  const Solution solution =
      Suspension(std::vector<Disk>{{{0, 0}, 1}, {{2.1, 0}, 1}})
          .solve(tangential_slip([](double angle) { return std::sin(angle - 0.3) > 0 ? 1 : -1; }));
  EXPECT_FALSE(solution.report.converged);
  EXPECT_GT(solution.report.error_estimate, 1e-5);
  EXPECT_TRUE(has_note(solution.report, "is not resolved"));
}

TEST(Shortfall, AFixedOrderThatIsTooLowSaysSo) {
  const Solution solution = Suspension(generate_cluster(8, 1e-3, 1),
                                       {.tolerance = 1e-9, .expert = {.coarse_sources = 32}})
                                .mobility(random_rows<Load>(8, 1));
  EXPECT_FALSE(solution.report.converged);
  EXPECT_TRUE(has_note(solution.report, "that was given is not enough"));
}

TEST(Shortfall, RoundingInASealedPocketSaysSo) {
  const Solution solution =
      Suspension(generate_hexagon(7, 1e-6), {.tolerance = 1e-10})
          .resistance(std::vector<Motion>(7), {.gradient = {0.3, 1, 0, -0.3}});
  EXPECT_FALSE(solution.report.converged);
  EXPECT_TRUE(has_note(solution.report, "Rounding"));
  EXPECT_LT(solution.report.iterations, 300);
}

TEST(Frames, StayWithinTheToleranceWhileTheLoadsShrink) {
  const std::vector<Disk> disks = generate_cluster(12, 0.05, 2, 0.5);
  const Options options{.viscosity = 3};
  const auto loads = [](const Snapshot& now) {
    std::vector<Load> rows = random_rows<Load>(12, 3);
    const std::vector<Load> other = random_rows<Load>(12, 4);
    const double size = std::pow(1e-6, now.time);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i] = {to_vec(size * to_complex(rows[i].force)),
                 size * (rows[i].torque + 5 * now.time * other[i].torque)};
    }
    return rows;
  };
  int frames = 0;
  simulate(
      disks, {}, {.until = 1, .every = 0.25, .loads = loads}, options, [&](const Frame& frame) {
        ++frames;
        const Solution exact = Suspension(frame.snapshot.disks, {.tolerance = 1e-8, .viscosity = 3})
                                   .mobility(loads(frame.snapshot));
        EXPECT_TRUE(frame.converged);
        EXPECT_GT(frame.solution.report.error_estimate, 0);
        EXPECT_LT(relative_error(frame.solution.motions, exact.motions), options.tolerance);
      });
  EXPECT_EQ(frames, 5);
}

TEST(Frames, ThatMissTheToleranceSayWhy) {
  int frames = 0;
  simulate(std::vector<Disk>{{{0, 0}, 1}, {{0, 3}, 1}},
           tangential_slip([](double angle) { return std::sin(angle - 0.3) > 0 ? 1 : -1; }),
           {.until = 1e-3, .every = 1e-3}, {.tolerance = 1e-3}, [&](const Frame& frame) {
             ++frames;
             EXPECT_FALSE(frame.converged);
             EXPECT_TRUE(has_note(frame.solution.report, "is not resolved"));
           });
  EXPECT_EQ(frames, 2);
}

}  // namespace
}  // namespace peanut
