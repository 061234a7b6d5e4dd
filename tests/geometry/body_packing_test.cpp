#include "plane/geometry/gaps.hpp"
#include "support.hpp"

namespace peanut {
namespace {

TEST(BodyPacking, FreesBodiesThatCross) {
  const std::vector<Disk> corner{
      {{0, 0}, 1}, {{2.01, 0}, 1}, {{4.02, 0}, 1}, {{0, 2.01}, 1}, {{0, 4.02}, 1}};
  for (PackingOptions options : std::vector<PackingOptions>{
           {.count = 500, .fraction = 0.1, .periodic = true, .shape = generate_line(4, 1e-3)},
           {.count = 100, .fraction = 0.3, .shape = generate_line(4, 1e-3)},
           {.fraction = 0.3, .walls = Channel{300, 0, 12}, .shape = corner}}) {
    options.sweeps = 1;
    const auto [disks, box] = generate_packing(options);
    const std::optional<Box> cell = options.periodic ? std::optional(box) : std::nullopt;
    EXPECT_NEAR(area_fraction(disks, box), options.fraction, 3e-3);
    EXPECT_GT(narrowest_gap(Arrangement(disks, cell, options.walls), 1).gap, 1e-3 - 1e-12);
  }
}

TEST(BodyPacking, GivesTheSameBitsEverywhere) {
  const Packing packing = generate_packing(
      {.count = 20, .fraction = 0.4, .periodic = true, .shape = generate_line(3, 1e-3)});
  EXPECT_EQ(packing.disks[31].center.x, 20.75275372720576);
}

TEST(BodyPacking, ClaimsNoJamWhenItFindsNoRoom) {
  EXPECT_REFUSED(
      generate_packing({.count = 1, .walls = Container{{}, 2.5}, .shape = generate_line(3, 1e-3)}),
      "no room was found for them all. Ask for fewer, lower the gap, or move the walls apart");
}

}  // namespace
}  // namespace peanut
