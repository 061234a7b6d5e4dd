// Each feature on enough disks to share its work. The sanitizers run these too.
#include <future>

#include "dynamics/runs.hpp"

namespace peanut {
namespace {

constexpr double tolerance = 1e-2;

/// `solve` takes the options, with their threads.
template <class Solve>
void expect_same_bits(Options options, const Solve& solve) {
  options.tolerance = tolerance;
  options.threads = 1;
  const std::vector<double> alone = solve(options);
  options.threads = 3;
  EXPECT_FALSE(alone.empty());
  EXPECT_EQ(solve(options), alone);
}

std::vector<Vec2> points_among(const std::vector<Disk>& disks) {
  std::vector<Vec2> points(disks.size());
  std::ranges::transform(disks, points.begin(), [](const Disk& disk) {
    return Vec2{disk.center.x + 1.001 * disk.radius, disk.center.y};
  });
  return points;
}

/// Two callers ask for the first flow at once.
std::vector<double> pressures_of(const Solution& solution, const std::vector<Disk>& disks) {
  const auto pressures = [&] { return solution.flow_at(points_among(disks)).pressure; };
  auto other = std::async(std::launch::async, pressures);
  std::vector<double> own = pressures();
  EXPECT_TRUE(solution.report.converged);
  EXPECT_EQ(other.get(), own);
  return own;
}

TEST(Threads, GiveTheSameFlowAmongWalls) {
  for (const Walls& walls : {Walls(Channel{30, 0, 14}), Walls(Container{{1, 2}, 11.5})}) {
    const auto disks = generate_packing({.fraction = 0.55, .min_gap = 0.02, .walls = walls}).disks;
    expect_same_bits({.walls = walls}, [&](const Options& options) {
      return pressures_of(Suspension(disks, options).mobility(random_rows<Load>(disks.size(), 1)),
                          disks);
    });
  }
}

TEST(Threads, GiveTheSameBodies) {
  const auto [disks, box] = generate_packing(
      {.count = 40, .fraction = 0.4, .periodic = true, .shape = generate_line(2, 0.02)});
  Problem problem = sheared();
  for (std::size_t k = 0; k < disks.size(); ++k)
    problem.bodies.push_back(static_cast<std::int64_t>(k / 2));
  expect_same_bits({.box = box}, [&, &disks = disks](const Options& options) {
    return flattened(Suspension(disks, options).solve(problem).joint_loads);
  });
}

TEST(Threads, GiveTheSamePotential) {
  const auto [disks, box] = generate_packing({.count = 150, .fraction = 0.6, .periodic = true});
  std::vector<double> conductivities;
  for (std::size_t k = 0; k < disks.size(); ++k)
    conductivities.push_back(std::array{0.0, 7.0, HUGE_VAL}[k % 3]);
  expect_same_bits({.box = box}, [&, &disks = disks](const Options& options) {
    const Conduction solved = Composite(disks, conductivities, options).conductivity();
    auto other = std::async(std::launch::async, [&] { return solved.boundary_residuals(); });
    const PotentialField found = solved.field_at(points_among(disks));
    EXPECT_TRUE(found.report.converged);
    EXPECT_LT(largest_size(other.get()), tolerance);
    return found.potential;
  });
}

TEST(Threads, GiveTheSameRunWithFriction) {
  const auto [disks, box] =
      generate_packing({.count = 70, .fraction = 0.55, .min_gap = 0.03, .periodic = true});
  const Schedule schedule{.until = 0.3, .every = 0.3, .contact_gap = 0.03, .friction = 0.5};
  expect_same_bits({.box = box}, [&, &disks = disks](const Options& options) {
    const Frame last = frames_of(disks, sheared(), schedule, options).back();
    EXPECT_FALSE(last.contacts.empty());
    return flattened(last.solution.motions);
  });
}

}  // namespace
}  // namespace peanut
