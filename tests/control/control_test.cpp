#include "control/error_estimate.hpp"
#include "control/memory_budget.hpp"
#include "control/orders.hpp"
#include "control/schedule.hpp"
#include "support.hpp"

namespace peanut {
namespace {

Evidence starting_at(double residual) { return {residual, 0.02 * residual, 0, 0, 0.02}; }

TEST(ErrorEstimate, IsTheChangeWithoutATrend) {
  ErrorEstimate estimate(1e-5);
  EXPECT_EQ(estimate.judge(starting_at(1), starting_at(1e-2), 1e-3, false), Verdict::climb);
  EXPECT_EQ(estimate.judge(starting_at(1e-2), starting_at(1e-4), 9e-6, false), Verdict::met);
  EXPECT_EQ(estimate.value(), 9e-6);
}

TEST(ErrorEstimate, TrustsAFastTrendOnlyAtLooseTolerances) {
  for (const auto& [tolerance, verdict] : {std::pair(1e-5, Verdict::met), {1e-8, Verdict::climb}}) {
    ErrorEstimate estimate(tolerance);
    estimate.judge(starting_at(1), starting_at(1e-2), 150 * tolerance, false);
    EXPECT_EQ(estimate.judge(starting_at(1e-2), starting_at(1e-4), 1.5 * tolerance, true), verdict);
  }
}

TEST(ErrorEstimate, CountsWhatTheChangeCannotShow) {
  const auto estimate_with = [](double Evidence::*part, double value) {
    Evidence upper = starting_at(1e-2);
    upper.*part = value;
    ErrorEstimate estimate(1e-5);
    EXPECT_EQ(estimate.judge(starting_at(1), upper, 1e-6, false), Verdict::climb);
    return estimate.value();
  };
  EXPECT_EQ(estimate_with(&Evidence::pending_error, 3e-4), 3e-4);
  EXPECT_EQ(estimate_with(&Evidence::boundary_error, 2e-5), 2e-5);
  EXPECT_GT(estimate_with(&Evidence::left, 0.9), 1e-5);
}

TEST(ErrorEstimate, GivesUpAfterTwoLevelsWithoutGain) {
  ErrorEstimate estimate(1e-9);
  for (const Verdict verdict : {Verdict::climb, Verdict::climb, Verdict::stalled})
    EXPECT_EQ(estimate.judge(starting_at(1), starting_at(0.9), 1e-6, false), verdict);
}

TEST(Schedule, AimsForTheNextLevelToBeTheCheck) {
  EXPECT_EQ(schedule::foreseen_reduction(1, 1e-5), schedule::step_reduction);
  EXPECT_LT(schedule::foreseen_reduction(5e-4, 1e-5) * 5e-4, 1e-5);
  EXPECT_EQ(schedule::foreseen_reduction(1e-6, 1e-5), schedule::check_reduction);
  EXPECT_TRUE(schedule::far_from_done(unknown_error, 1e-3, 1e-5));
  EXPECT_FALSE(schedule::far_from_done(unknown_error, 1e-3, 1e-3));
}

TEST(Schedule, StopsCyclesAtTheTargetOrWithoutGain) {
  EXPECT_TRUE(schedule::wants_cycle(0.1, 1, 1e-3));
  EXPECT_FALSE(schedule::wants_cycle(1.1e-3, 1, 1e-3));
  EXPECT_FALSE(schedule::wants_cycle(0.95, 1, 1e-3));
}

TEST(MemoryBudget, KeepsRoomForWhatIsNeeded) {
  const MemoryBudget budget(1000);
  EXPECT_TRUE(budget.allows(800));
  EXPECT_FALSE(budget.allows(900));
  EXPECT_LT(budget.network_room(800, false), 0);
  EXPECT_GT(budget.network_room(800, true), 0);
  EXPECT_EQ(budget.cycle_length(250, 10), 50);
  EXPECT_EQ(budget.cycle_length(800, 10), 5);
}

TEST(Orders, RiseWithTheLevelAndTheRatioOfSizes) {
  EXPECT_EQ(Orders(3, 1).width, 24);
  EXPECT_GT(Orders(3, 0.2).width, 24);
  EXPECT_LT(Orders(4, 1).accuracy, Orders(3, 1).accuracy);
  EXPECT_GT(Orders::checking_level(1e-9), Orders::checking_level(1e-5));
}

}  // namespace
}  // namespace peanut
