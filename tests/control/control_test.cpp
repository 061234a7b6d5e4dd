#include "control/error_estimate.hpp"
#include "control/memory_budget.hpp"
#include "control/schedule.hpp"
#include "control/tuning.hpp"
#include "plane/orders.hpp"
#include "support.hpp"

namespace peanut {
namespace {

Evidence found(double change, double residual) {
  return {.change = change, .left = 0.02, .residual = residual};
}

TEST(ErrorEstimate, IsTheChangeWithoutATrend) {
  ErrorEstimate estimate(1e-5, false);
  EXPECT_EQ(estimate.judge(found(1e-3, 1)), Verdict::climb);
  EXPECT_EQ(estimate.judge(found(9e-6, 1e-2)), Verdict::met);
  EXPECT_EQ(estimate.value(), 9e-6);
}

TEST(ErrorEstimate, TrustsAFastTrendOnlyAtLooseTolerances) {
  for (const auto& [tolerance, verdict] : {std::pair(1e-5, Verdict::met), {1e-8, Verdict::climb}}) {
    ErrorEstimate estimate(tolerance, true);
    estimate.judge(found(150 * tolerance, 1));
    EXPECT_EQ(estimate.judge(found(1.5 * tolerance, 1e-2)), verdict);
  }
}

TEST(ErrorEstimate, CountsWhatTheChangeCannotShow) {
  const auto estimate_with = [](double Evidence::*part, double value) {
    Evidence evidence = found(1e-6, 1);
    evidence.*part = value;
    ErrorEstimate estimate(1e-5, false);
    EXPECT_EQ(estimate.judge(evidence), Verdict::climb);
    return estimate.value();
  };
  EXPECT_EQ(estimate_with(&Evidence::defect_error, 3e-4), 3e-4);
  EXPECT_EQ(estimate_with(&Evidence::boundary_error, 2e-5), 2e-5);
  EXPECT_EQ(estimate_with(&Evidence::data_error, 0.2), 0.2);
  EXPECT_GT(estimate_with(&Evidence::left, 0.9), 1e-5);
}

TEST(ErrorEstimate, GivesUpAfterTwoLevelsWithoutGain) {
  ErrorEstimate estimate(1e-9, false);
  for (const Verdict verdict : {Verdict::climb, Verdict::climb, Verdict::stalled})
    EXPECT_EQ(estimate.judge(found(1e-6, 1)), verdict);
}

TEST(ErrorEstimate, GivesUpAtRoundingThoughTheNoiseFalls) {
  ErrorEstimate estimate(1e-9, false);
  EXPECT_EQ(estimate.judge({.change = 1e-5, .left = 1, .at_rounding = true}), Verdict::climb);
  EXPECT_EQ(estimate.judge({.change = 1e-6, .left = 1, .at_rounding = true}), Verdict::stalled);
  EXPECT_NEAR(estimate.value(), 3e-6, 1e-6);
  EXPECT_TRUE(is_rounding(1e-11, 0.9));
  EXPECT_FALSE(is_rounding(1e-11, 0.1));
  EXPECT_FALSE(is_rounding(1e-6, 0.9));
}

TEST(Schedule, AimsForTheNextLevelToBeTheCheck) {
  EXPECT_EQ(schedule::planned_reduction(1, 1e-5, 999), speed::step_reduction);
  EXPECT_LT(schedule::planned_reduction(5e-4, 1e-5, 999) * 5e-4, 1e-5);
  EXPECT_EQ(schedule::planned_reduction(1e-6, 1e-5, 999), schedule::check_reduction(999));
  EXPECT_LT(schedule::check_reduction(3), schedule::check_reduction(999));
  EXPECT_TRUE(schedule::may_be_last(1e-5, 0, 1e-5));
  EXPECT_FALSE(schedule::may_be_last(1e-6, 1e-5, 1e-5));
  EXPECT_FALSE(schedule::may_be_last(1e-3, 0, 1e-5));
}

TEST(Schedule, TakesCloserProductsOnlyWhenACycleFallsShort) {
  EXPECT_EQ(schedule::product_after(Product::rough, {1, 1e-3, 3e-3}), Product::rough);
  EXPECT_EQ(schedule::product_after(Product::rough, {1, 1e-3, 5e-2}), Product::fine);
  EXPECT_EQ(schedule::product_after(Product::fine, {1, 1e-3, 5e-2}), Product::fine);
  EXPECT_EQ(schedule::product_after(Product::fine, {1, 1e-3, 0.9}), Product::exact);
}

TEST(Schedule, EndsACycleThatStagnates) {
  const auto iterations = [](bool with_network, double rate) {
    schedule::StagnationWatch watch(with_network);
    int count = 1;
    while (count < 200 && watch.gains(std::pow(rate, count))) ++count;
    return count;
  };
  EXPECT_EQ(iterations(true, 0.9), 200);
  EXPECT_LE(iterations(true, 0.995), 30);
  EXPECT_EQ(iterations(false, 0.995), 200);
}

TEST(Schedule, IteratesFurtherBeforeTheLastLevelThatFits) {
  EXPECT_EQ(schedule::planned_reduction(2e-3, 1e-5, 1000000), speed::step_reduction);
  EXPECT_LT(2e-3 * schedule::planned_reduction(2e-3, 1e-5, 1000000, true), 1e-5);
}

TEST(MemoryBudget, KeepsRoomForWhatIsNeeded) {
  const MemoryBudget budget(1000);
  EXPECT_TRUE(budget.allows(800));
  EXPECT_FALSE(budget.allows(900));
  EXPECT_LT(budget.network_bytes(900), 0);
  EXPECT_GT(budget.network_bytes(800), 0);
  EXPECT_EQ(budget.cycle_length(250, 10), 50);
  EXPECT_EQ(budget.cycle_length(800, 10), 5);
}

TEST(Orders, RiseWithEveryLevelAtAnyRate) {
  EXPECT_EQ(disk_width(accuracy::usual_rate, 3), 24);
  EXPECT_EQ(disk_width(accuracy::usual_rate / 100, 3), 2400);
  for (int level = lowest_level; level < highest_level; ++level) {
    for (const double rate : {0.004, 0.3, 0.6, 5.0})
      EXPECT_GT(disk_width(rate, level + 1), disk_width(rate, level));
    EXPECT_GT(precision_of(Product::exact, level + 1).reach.leaf,
              precision_of(Product::exact, level).reach.leaf);
  }
  EXPECT_GT(checking_level(1e-9), checking_level(1e-5));
}

TEST(Orders, OfATaperFollowItsNeck) {
  EXPECT_NEAR(taper_order(0.01, 14, 0).width / (10.0 * taper_order(0.1, 14, 0).width), 1, 0.15);
  EXPECT_EQ(taper_order(2, 14, 0).width, taper_order(50, 14, 0).width);
  EXPECT_GE(taper_order(2, 5, 400).width, 400);
}

}  // namespace
}  // namespace peanut
