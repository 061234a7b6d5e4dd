#include "support.hpp"

namespace peanut {
namespace {

double drag(double fraction, int columns = 1, int rows = 1, double tilt = 0) {
  const double side = std::sqrt(pi / fraction);
  std::vector<Disk> disks;
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) disks.push_back({{side * i + 0.3, side * j - 7}});
  }
  const Options options{.tolerance = 1e-7, .box = Box{columns * side, rows * side, tilt * side}};
  const Solution solution =
      Suspension(disks, options).resistance(std::vector<Motion>(disks.size(), {{1, 0}}));
  EXPECT_TRUE(solution.report.converged) << fraction;
  return solution.loads.back().force.x;
}

TEST(SquareArray, MatchesSanganiAndAcrivos) {
  // Int. J. Multiphase Flow 8 (1982), table 1.
  for (const auto& [fraction, expected] : {std::pair(0.05, 15.56),
                                           {0.1, 24.83},
                                           {0.2, 51.53},
                                           {0.3, 102.90},
                                           {0.4, 217.89},
                                           {0.5, 532.55},
                                           {0.6, 1763},
                                           {0.7, 1.352e4}}) {
    EXPECT_NEAR(drag(fraction) / expected, 1, 1e-3) << fraction;
  }
}

TEST(SquareArray, ApproachesTheLubricationLimit) {
  for (const double gap : {1e-2, 1e-3, 1e-4}) {
    const double limit = 9 * pi / (2 * std::sqrt(2.0)) * std::pow(gap, -2.5);
    EXPECT_NEAR(drag(pi / 4 * square(1 - gap)) / limit, 1, gap);
  }
}

TEST(SquareArray, IsTheSameInAnyCell) {
  const double expected = drag(0.78);
  EXPECT_NEAR(drag(0.78, 3, 2, 1) / expected, 1, 1e-6);
  EXPECT_NEAR(drag(0.78, 1, 12) / expected, 1, 1e-6);
  EXPECT_NEAR(drag(0.78, 2, 1, -17) / expected, 1, 1e-6);
}

// The gaps' loads are then at their foci, and cancel only across the cell.
TEST(RowsOfDisks, HaveTheSameDragInAnyCellToNineDigits) {
  const auto drag_across = [](int rows) {
    std::vector<Disk> disks(rows);
    for (int j = 0; j < rows; ++j) disks[j] = {{0, 7.0 * j}};
    return Suspension(disks, {.tolerance = 1e-9, .box = Box{2.13, 7.0 * rows}})
        .resistance(std::vector<Motion>(disks.size(), {{0, 1}}))
        .loads.back()
        .force.y;
  };
  EXPECT_NEAR(drag_across(2) / drag_across(1), 1, 1e-9);
}

TEST(Suspension, HasEinsteinsViscosityWhenDilute) {
  const double side = 0.2 * std::sqrt(pi / 1e-4);
  const Suspension dilute(std::vector<Disk>{{{1, 1}, 0.2}},
                          {.viscosity = 7, .box = Box{side, side}});
  const Bulk bulk = dilute.mobility({}, {{0, 3, 0, 0}}).bulk.value_or(Bulk{});
  EXPECT_NEAR((bulk.effective_viscosity.value_or(0) - 1) / 1e-4, 2, 2e-3);
}

TEST(RandomCell, IsReciprocalWithASymmetricPositivePermeability) {
  const auto [disks, box] = generate_packing({20, 0.7, 1e-3, 1, {1, 1.4}, false, true});
  const Suspension cell(disks, {.tolerance = 1e-7, .viscosity = 2, .box = box});
  const auto first = random_rows<Load>(disks.size(), 2);
  const auto second = random_rows<Load>(disks.size(), 3);
  EXPECT_NEAR(
      power(second, cell.mobility(first).motions) / power(first, cell.mobility(second).motions), 1,
      1e-6);
  const Permeability k = cell.permeability();
  EXPECT_NEAR(k.xy, k.yx, 1e-6 * k.xx);
  EXPECT_GT(k.xx, 0);
  EXPECT_GT(k.xx * k.yy, k.xy * k.yx);
}

TEST(RandomCell, FlowRepeatsAndCarriesTheMeanVelocity) {
  const std::vector<Disk> disks{{{0.2, 0.1}}, {{2.25, 0.3}}, {{1.3 + 4.2 - 4.5, 2.2 - 21}}};
  const Box box{4.2, 7, 1.5};
  const Solution solution =
      Suspension(disks, {.tolerance = 1e-7, .box = box}).resistance({}, {.velocity = {0, 2}});
  EXPECT_LT(largest_residual(solution), 1e-7);
  // The flux across a line that misses every disk, and the fall of pressure along the cell.
  std::vector<Vec2> points;
  points.reserve(201);
  for (int k = 0; k < 200; ++k) points.push_back({box.lx * k / 200, 4});
  points.push_back({box.tilt, 4 + box.ly});
  const Flow flow = solution.flow_at(points);
  double mean = 0;
  for (int k = 0; k < 200; ++k) mean += flow.velocity[k].y / 200;
  EXPECT_NEAR(mean, 2, 1e-6);
  const Vec2 gradient = solution.bulk.value_or(Bulk{}).pressure_gradient;
  EXPECT_LT(gradient.y, 0);
  EXPECT_NEAR(
      (flow.pressure[200] - flow.pressure[0]) / (gradient.x * box.tilt + gradient.y * box.ly), 1,
      1e-6);
}

}  // namespace
}  // namespace peanut
