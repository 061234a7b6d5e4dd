#include <gtest/gtest.h>

#include "stokes/system/system.hpp"
#include "support.hpp"

namespace peanut::stokes {
namespace {

std::vector<RigidLoad> random_loads(std::size_t count, std::uint64_t seed) {
  Random random(seed);
  std::vector<RigidLoad> loads(count);
  for (RigidLoad& load : loads)
    load = {random_complex(random), random.signed_unit(), random.signed_unit()};
  return loads;
}

double work_of(std::span<const RigidLoad> loads, std::span<const RigidMotion> motions) {
  return std::inner_product(loads.begin(), loads.end(), motions.begin(), 0.0, std::plus(),
                            power_of);
}

TEST(LubricationNetwork, ResistsASqueezeAsReynoldsSays) {
  constexpr double gap = 1e-4;
  for (const double radius : {1.0, 0.3}) {
    const Geometry geometry(std::vector<Disk>{{{0, 0}, 1}, {{1 + radius + gap, 0}, radius}}, {});
    const Loading loading(geometry, {.loads = {{{1, 0}}, {{-1, 0}}}});
    LubricationNetwork network(geometry, loading.held);
    network.factor();
    const double approach = work_of(loading.loads, solve_network(loading, network).motions);
    EXPECT_NEAR(approach * 3 * std::sqrt(2) * pi * std::pow(radius / (1 + radius) / gap, 1.5), 1,
                1e-3);
  }
}

TEST(LubricationNetwork, IsReciprocalAndKeepsHeldDisksAndBodies) {
  const Walls channel = Channel{14, 0, 9};
  for (const Walls& walls : {Walls{}, channel}) {
    const std::vector<Disk> disks =
        generate_packing(
            {.count = 30, .min_gap = 1e-2, .seed = 4, .radii = {0.7, 1}, .walls = channel})
            .disks;
    const Geometry geometry(disks, {.walls = walls});
    Problem problem{.held = std::vector<bool>(30), .bodies = std::vector<std::int64_t>(30, -1)};
    problem.held[3] = problem.held[17] = true;
    problem.bodies[5] = problem.bodies[6] = problem.bodies[20] = 1;
    const Loading loading(geometry, problem, true);
    LubricationNetwork network(geometry, loading.held, loading.bodies);
    network.factor();

    const std::vector<RigidLoad> first = random_loads(30, 1);
    const std::vector<RigidLoad> second = random_loads(30, 2);
    const std::vector<RigidMotion> motions = network.relax(first);
    const double dissipation = work_of(first, motions);
    EXPECT_GT(dissipation, 0);
    EXPECT_NEAR(work_of(second, motions), work_of(first, network.relax(second)),
                1e-9 * dissipation);

    std::vector<RigidMotion> rigid = motions;
    loading.bodies.make_rigid(rigid);
    for (Index disk = 0; disk < 30; ++disk) {
      EXPECT_EQ(length(motions[disk].linear) + std::abs(motions[disk].angular) == 0,
                loading.held[disk]);
      EXPECT_LT(length(rigid[disk].linear - motions[disk].linear), 1e-12);
    }
  }
}

TEST(LubricationNetwork, HoldsWhatTheStatusOfADashpotConstrains) {
  const Geometry geometry(generate_hexagon(7, 0.05), {});
  const PairFrame& pair = geometry.close.frames[0];
  LubricationNetwork network(geometry, std::vector<bool>(7));
  const auto velocity_with = [&](dynamics::ContactStatus status) {
    network.set_dashpots({{{0, 1e10, status}, pair, pair.axis(0), {1.025, 1.025}}});
    return network.dashpots()[0].velocity_in(network.relax(random_loads(7, 3)));
  };
  const Complex open = velocity_with({});
  const Complex sliding = velocity_with(dynamics::sliding(0.5, 1));
  EXPECT_GT(std::min({std::abs(open.real()), std::abs(open.imag()), std::abs(sliding.imag())}),
            1e-5);
  EXPECT_LT(std::abs(sliding.real()) + length(velocity_with({true, true})), 1e-8);
  // The normal force has the sign that stops the open velocity, and friction follows it.
  const double pushed = sliding.imag() - velocity_with(dynamics::sliding(0.5, -1)).imag();
  EXPECT_GT(-std::copysign(1.0, open.real()) * pushed, 1e-5);
  EXPECT_EQ(velocity_with({}), open);
}

TEST(System, StartsHardProblemsHigherAndCloser) {
  const auto start_of = [](const std::vector<Disk>& disks, bool is_held) {
    const stokes::Setup setup(disks, {});
    const Loading loading(setup, {.held = std::vector(disks.size(), is_held)});
    return System(setup, loading, {1e-5}).ladder_options().start;
  };
  const schedule::Start easy = start_of(generate_line(3, 0.1), false);
  for (const schedule::Start hard :
       {start_of(generate_line(3, 0.1), true), start_of(generate_hexagon(19, 0.1), false),
        start_of({{{0, 0}, 100}, {{102, 0}, 1}}, false)}) {
    EXPECT_GT(hard.level, easy.level);
    EXPECT_GT(hard.product, easy.product);
  }
}

TEST(Unknowns, KeepTheirPartsApartInAnyShape) {
  Unknowns vector({make_layout({8, 16, 8}), 9});
  vector[1].set(3, {1, 2});
  vector.set_uniform_flow({3, 4});
  vector.set_contact(8, {5, 6});
  EXPECT_NEAR(norm(vector.flat()), std::sqrt(5 + 3 * 25 + 61), 1e-13);

  Unknowns other =
      vector.resized({make_layout({16, 8, 24}), 30}).reordered(std::array<Index, 3>{1, 2, 0});
  EXPECT_EQ(other[0][3], Complex(1, 2));
  EXPECT_EQ(other.uniform_flow(), vector.uniform_flow());
  EXPECT_EQ(other.contact(8), Complex(5, 6));
  other.clear_extras();
  EXPECT_EQ(norm(other.flat()), std::sqrt(5));
}

}  // namespace

}  // namespace peanut::stokes
