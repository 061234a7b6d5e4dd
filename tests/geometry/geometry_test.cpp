#include "plane/geometry/arrangement.hpp"
#include "plane/geometry/crowding.hpp"
#include "support.hpp"

namespace peanut {
namespace {

/// Gaps in smaller radii, by brute force over the nearest images.
std::vector<double> all_gaps(const std::vector<Disk>& disks, double period = 0) {
  std::vector<double> gaps;
  for (std::size_t i = 0; i < disks.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      Complex d = to_complex(disks[i].center) - to_complex(disks[j].center);
      if (period > 0) d = {std::remainder(d.real(), period), std::remainder(d.imag(), period)};
      gaps.push_back((length(d) - disks[i].radius - disks[j].radius) /
                     std::min(disks[i].radius, disks[j].radius));
    }
  }
  return gaps;
}

TEST(Packing, KeepsItsGapAndItsFraction) {
  for (const PackingOptions& options :
       {PackingOptions{100, 0.65, 1e-3, 1}, PackingOptions{90, 0.76, 1e-2, 2},
        PackingOptions{100, 0.8, 1e-3, 3, {1, 1.4}, false, true},
        PackingOptions{80, 0.65, 1e-3, 4, {0.5, 1.5}, true},
        PackingOptions{.count = 200,
        .fraction = 0.7,
        .radii = {1, 200},
        .spread = true,
        .periodic = true,
        .sweeps = 8,
        .power_law = 2.5},
        PackingOptions{.count = 60, .fraction = 0.6, .radii = {1, 30}, .sweeps = 8}}) {
    const auto [disks, box] = generate_packing(options);
    double area = 0;
    for (const Disk& disk : disks) area += pi * square(disk.radius);
    EXPECT_EQ(disks.size(), options.count);
    EXPECT_NEAR(area / (box.lx * box.ly), options.fraction, 1e-12);
    EXPECT_GE(std::ranges::min(all_gaps(disks, options.periodic ? box.lx : 0)),
              options.min_gap * (1 - 1e-9));
  }
}

TEST(Packing, SpreadsSizesByAPowerLaw) {
  for (const double power : {1.0, 3.0}) {
    const auto disks = generate_packing({.count = 400,
                                         .fraction = 0.1,
                                         .radii = {2, 50},
                                         .spread = true,
                                         .sweeps = 0,
                                         .power_law = power})
                           .disks;
    const double share = power == 1 ? std::log(2) / std::log(25) : 0.75 / (1 - 1.0 / 625);
    EXPECT_NEAR(static_cast<double>(
                    std::ranges::count_if(disks, [](const Disk& disk) { return disk.radius < 4; })),
                400 * share, 1);
  }
  EXPECT_REFUSED(generate_packing({.count = 9, .fraction = 0.1, .power_law = 2}), "range of radii");
}

TEST(Packing, JamsWithTwoContactsADisk) {
  for (const bool periodic : {true, false}) {
    const auto [disks, box] = generate_packing(
        {.count = 50, .min_gap = 1e-5, .radii = {1, 1.4}, .periodic = periodic, .jammed = true});
    const std::vector<double> gaps = all_gaps(disks, periodic ? box.lx : 0);
    EXPECT_NEAR(std::ranges::min(gaps), 1e-5, periodic ? 1e-11 : 5e-6);
    EXPECT_GE(std::ranges::min(gaps), 1e-5);
    EXPECT_GE(std::ranges::count_if(gaps, [](double gap) { return gap < 3e-5; }),
              periodic ? 88 : 65);
    EXPECT_NEAR(25 * pi * (1 + 1.4 * 1.4) / (box.lx * box.ly), periodic ? 0.84 : 0.8, 0.02);
  }
  EXPECT_REFUSED(generate_packing({.count = 9, .fraction = 0.5, .jammed = true}), "jamming sets");
}

TEST(Packing, RefusesWhatCannotFit) {
  EXPECT_REFUSED(generate_packing({100, 0.95}), "the limit is about 0.906");
  EXPECT_REFUSED(generate_packing({5, 0.8}), "jam");
  EXPECT_REFUSED(generate_packing({0, 0.5}), "at least 1");
}

TEST(Generators, GiveTheSameBitsEverywhere) {
  EXPECT_EQ(generate_packing({20, 0.6, 1e-3, 1}).disks[7].center.x, 1.94008857912941);
  EXPECT_EQ(generate_cluster(20, 1e-3, 1)[19].center.y, -8.154396726912292);
}

TEST(Generators, MakeExactGaps) {
  const auto touching = [](const std::vector<Disk>& disks) {
    const std::vector<double> gaps = all_gaps(disks);
    EXPECT_GT(std::ranges::min(gaps), 0.01 - 1e-12);
    return std::ranges::count_if(gaps, [](double gap) { return gap < 0.01 + 1e-12; });
  };
  EXPECT_EQ(touching(generate_cluster(40, 0.01, 5, 3)), 39);
  EXPECT_EQ(touching(generate_hexagon(19, 0.01, 3)), 42);
  EXPECT_EQ(touching(generate_line(9, 0.01, 3)), 8);
}

TEST(Arrangement, FindsTheClosePairsThatBruteForceDoes) {
  const auto [disks, box] = generate_packing({150, 0.7, 1e-3, 6, {1}, false, true});
  const auto expected =
      std::ranges::count_if(all_gaps(disks, box.lx), [](double gap) { return gap <= 0.2; });
  EXPECT_EQ(Arrangement(disks, box).pairs_within(0.2, true).size(), expected);
}

TEST(Crowding, OneSmallDiskRaisesOnlyItsNeighboursOrders) {
  std::vector<Disk> disks = generate_line(6, 0.01);
  disks.push_back({{0, 1.0101}, 0.01});
  const Arrangement arrangement(disks, {});
  const std::vector<Neighbours> pairs = arrangement.pairs_within(0.2, true);
  const std::vector<double> rates =
      decay_rates(arrangement, {}, pairs, Incidence(disks.size(), pairs));
  for (Index k = 0; k < rates.size(); ++k) {
    if (arrangement.tree.original(k) == 0) {
      EXPECT_LT(rates[k], 0.01);
    } else {
      EXPECT_GT(rates[k], 0.4);
    }
  }
}

TEST(Crowding, ANeckReachesToTheThirdDisk) {
  const Arrangement triangle(generate_hexagon(3, 1e-6), {});
  for (const double neck : neck_radii(triangle, triangle.pairs_within(0.2, true)))
    EXPECT_NEAR(neck, std::sqrt(3) - 1, 1e-5);
}

TEST(Arrangement, ShrinksToTheGap) {
  std::vector<Disk> disks{{{0, 0}, 1}, {{2.5, 0}, 2}, {{0, 9}, 1}};
  const double factor = shrink_factor(disks, 0.02);
  for (Disk& disk : disks) disk.radius *= factor;
  EXPECT_NEAR(std::ranges::min(all_gaps(disks)), 0.02, 1e-14);
  EXPECT_EQ(shrink_factor(disks, 0.01), 1);
}

TEST(Arrangement, NamesBadDisks) {
  const auto make = [](const std::vector<Disk>& disks, const Options& options = {}) {
    return Suspension(disks, options);
  };
  EXPECT_REFUSED(make({{{0, 0}}, {{9, 0}}, {{1.5, 0}}}), "disks 0 and 2 overlap by 0.5");
  EXPECT_REFUSED(make({{{0, 0}}, {{2, 0}}}), "touch");
  EXPECT_REFUSED(make({{{1, 1}}, {{1, 1}}}), "same centre");
  EXPECT_REFUSED(make({{{0, 0}}, {{2 + 1e-8, 0}}}), "below the smallest supported");
  EXPECT_REFUSED(make({{{0, 0}}, {{NAN, 0}}}), "disk 1 has centre");
  EXPECT_REFUSED(make({{{0, 0}, 0}}), "radius 0");
  EXPECT_REFUSED(make({{{0, 0}, 0.003}, {{9, 0}}}), "largest supported ratio");
  EXPECT_REFUSED(make({{{0, 0}, 0.05}, {{9, 0}}}, {.method = Method::one_body}), "one-body");
  EXPECT_REFUSED(make({}), "no disks");
  EXPECT_REFUSED(make({{{0.5, 5}}, {{9.5, 5}}}, {.box = Box{10, 10}}), "across the cell's edge");
  EXPECT_REFUSED(make({{{0, 0}}}, {.box = Box{1.9, 10}}), "its own image");
  EXPECT_REFUSED(make({{{0, 0}}}, {.box = Box{10, 0}}), "no area");
}

}  // namespace
}  // namespace peanut
