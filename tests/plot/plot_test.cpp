#include "peanut/force_chains.hpp"
#include "plot/font.hpp"
#include "plot/ticks.hpp"
#include "support.hpp"

namespace peanut::plot {
namespace {

std::string labels(const Ticks& ticks) {
  std::string text;
  for (const auto& mark : ticks.marks) text += mark.label + ' ';
  return text + ticks.factor;
}

TEST(Ticks, AreRound) {
  EXPECT_EQ(labels(round_ticks(-0.37, 0.61, 6)), "−0.2 0.0 0.2 0.4 0.6 ");
  EXPECT_EQ(labels(round_ticks(0, 1.7e-6, 4)), "0.0 0.5 1.0 1.5 ×10⁻⁶");
  EXPECT_EQ(labels(round_ticks(1000.1, 1003, 3)), "1001 1002 1003 ");
  EXPECT_EQ(labels(decade_ticks(-11, -9)), "10⁻¹¹ 10⁻¹⁰ 10⁻⁹ ");
}

TEST(Font, SetsEachCharacterOnce) {
  Font font(26);
  EXPECT_EQ(font.set("−1").width, font.set("+1").width);
  EXPECT_GT(font.set("1").width, 10);
}

TEST(ForceChains, GiveThePushOnAPairAcrossAShearedEdge) {
  // The gap is the only one, and lies across the top of the cell.
  const std::vector<Disk> disks{{{1, 2}, 2}, {{3, 38.5 - 1e-3}, 2}};
  const Complex normal = Complex(-2, 3.501) / std::abs(Complex(-2, 3.501));
  const std::vector<Load> loads{{to_vec(-1e5 * normal), 0}, {to_vec(1e5 * normal), 0}};
  const Suspension pair(disks, {.viscosity = 3, .box = Box{40, 40, 0}});
  const std::vector<ChainLink> links = force_chains(pair.mobility(loads, {{0, 1, 0, 0}}));
  ASSERT_EQ(links.size(), 1U);
  EXPECT_NEAR(links[0].force, 1e5, 2e3);
}

}  // namespace
}  // namespace peanut::plot
