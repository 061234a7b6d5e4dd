#include "support.hpp"

namespace peanut {
namespace {

constexpr double radius = 0.37;
constexpr double viscosity = 2.5;
const std::vector<Disk> lone{{{1, -2}, radius}};
const Options options{.viscosity = viscosity};

TEST(LoneDisk, SpinsUnderATorque) {
  const Solution solution = Suspension(lone, options).mobility(std::vector<Load>{{{}, 3}});
  EXPECT_NEAR(solution.motions[0].angular_velocity, 3 / (4 * pi * viscosity * radius * radius),
              1e-12);
  const Flow flow = solution.flow_at(std::vector<Vec2>{{3, -2}, {1.1, -2}});
  EXPECT_NEAR(flow.velocity[0].y, 3 / (4 * pi * viscosity * 2), 1e-9);
  EXPECT_NEAR(flow.velocity[1].y, 0.1 * solution.motions[0].angular_velocity, 1e-12);
  EXPECT_NEAR(flow.vorticity[1], 2 * solution.motions[0].angular_velocity, 1e-12);
}

TEST(LoneDisk, DriftsByTheReferenceLength) {
  const Solution solution = Suspension(lone, {.viscosity = viscosity, .reference_length = 5})
                                .mobility(std::vector<Load>{{{2, 0}}});
  EXPECT_NEAR(solution.motions[0].velocity.x,
              2 * (0.5 + std::log(5 / radius)) / (4 * pi * viscosity), 1e-12);
  EXPECT_EQ(solution.report.notes.size(), 1U);
  EXPECT_NEAR(solution.flow_at(std::vector<Vec2>{{4, -2}}).pressure[0], 2 / (2 * pi * 3), 1e-9);
}

TEST(LoneDisk, WarnsNearTheSingularReferenceLength) {
  const Options singular{.reference_length = 1.001 * radius * std::exp(-0.5)};
  const Solution solution = Suspension(lone, singular).resistance(std::vector<Motion>{{{1, 0}}});
  ASSERT_EQ(solution.report.notes.size(), 1U);
  EXPECT_NE(solution.report.notes[0].find("singular"), std::string::npos);
}

TEST(LoneDisk, FollowsAShear) {
  const Solution solution = Suspension(lone, options).mobility({}, {{0, 3, 0, 0}});
  EXPECT_NEAR(solution.motions[0].angular_velocity, -1.5, 1e-12);
  EXPECT_NEAR(solution.motions[0].velocity.x, -6, 1e-12);
  EXPECT_NEAR(solution.stresslets[0].xy, 4 * pi * viscosity * radius * radius * 1.5, 1e-6);
  EXPECT_REFUSED(Suspension(lone).mobility({}, {{1, 0, 0, 0}}), "trace");
}

TEST(LoneDisk, ObeysFaxensLawInAChannelFlow) {
  const auto channel = [](std::span<const Vec2> points) {
    std::vector<Vec2> velocities;
    for (const Vec2 point : points) velocities.push_back({point.y * point.y, 0});
    return velocities;
  };
  const Solution solution = Suspension(lone, options).mobility({}, {.flow = channel});
  EXPECT_NEAR(solution.motions[0].velocity.x, 4 + radius * radius / 2, 1e-10);
  EXPECT_NEAR(solution.flow_at(std::vector<Vec2>{{1, 500}}).vorticity[0], -1000, 1e-3);
}

TEST(LoneDisk, SwimsAtHalfItsSlip) {
  const Suspension suspension(lone, options);
  const Solution squirmer = suspension.solve({.squirmers = {{3, 1, 0.4}}});
  EXPECT_LT(std::abs(to_complex(squirmer.motions[0].velocity) - std::polar(1.5, 0.4)), 1e-12);
  const auto slip_along = [](Complex direction) {
    return [direction](std::size_t /*disk*/, std::span<const double> angles) {
      std::vector<Vec2> slip;
      for (const double angle : angles)
        slip.push_back(to_vec(direction * std::polar(1.0, angle) * (1 + std::sin(angle))));
      return slip;
    };
  };
  EXPECT_NEAR(suspension.solve({.slip = slip_along(unit_i)}).motions[0].velocity.x, 0.5, 1e-12);
  EXPECT_REFUSED(suspension.solve({.slip = slip_along(1)}), "net flux");
}

TEST(ZeroLoads, GiveNoMotion) {
  const Solution solution = Suspension(generate_line(3, 0.1)).mobility({});
  EXPECT_TRUE(solution.report.converged);
  EXPECT_EQ(flattened(solution.motions), std::vector<double>(9));
  EXPECT_EQ(largest_residual(solution), 0);
}

TEST(LonePair, HasAFlowWithinTheToleranceThoughNoThirdDiskProbesIt) {
  for (const auto& [gap, ratio] : {std::pair(0.19, 1.0), {0.1, 1.0}, {1e-3, 1.0}, {0.15, 0.6}}) {
    const std::vector<Disk> disks{{{0, 0}, 1}, {{1 + gap + ratio, 0}, ratio}};
    for (const double tolerance : {1e-3, 1e-5}) {
      const Suspension pair(disks, {.tolerance = tolerance});
      EXPECT_LT(largest_residual(pair.mobility(std::vector<Load>{{{1, 0}}, {{-1, 0}}})), tolerance)
          << gap;
      EXPECT_LT(largest_residual(pair.mobility(std::vector<Load>{{{}, 1}, {{}, -1}})), tolerance)
          << gap;
    }
  }
}

TEST(SqueezedPair, MatchesItsClosedFormInAnyDirection) {
  for (const double gap : {0.3, 0.2, 1e-2, 1e-4, 1e-6}) {
    const Complex axis = std::polar(1.0, 1 + std::log(gap));
    const Complex center = radius * (1 + gap / 2) * axis;
    const Suspension pair(std::vector<Disk>{{to_vec(-center), radius}, {to_vec(center), radius}},
                          options);
    const double xi = std::acosh(1 + gap / 2);
    const double drag = 8 * pi * viscosity / (2 * xi - std::tanh(2 * xi));
    const std::vector<Motion> motions{{to_vec(axis)}, {to_vec(-axis)}};
    const std::vector<Load> loads{{to_vec(drag * axis)}, {to_vec(-drag * axis)}};
    const Solution pushed = pair.resistance(motions);
    const Solution loaded = pair.mobility(loads);
    EXPECT_TRUE(pushed.report.converged && loaded.report.converged) << gap;
    EXPECT_LT(relative_error(pushed.loads, loads), 1e-5) << gap;
    EXPECT_LT(relative_error(loaded.motions, motions), 1e-5) << gap;
  }
}

}  // namespace
}  // namespace peanut
