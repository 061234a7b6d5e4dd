// The ladder and its driver, on an equation that has nothing to do with disks.
#include <gtest/gtest.h>

#include <numeric>

#include "control/driver.hpp"

namespace peanut {
namespace {

/// x_n + (x_(n-1) + x_(n+1)) / 4 = b_n, with eight more terms a level. The solution is ratio^n, and
/// the one result is its sum.
struct GeometricSum {
  using Outcome = double;

  [[nodiscard]] double true_error(double sum) const { return std::abs(sum * (1 - ratio) - 1); }

  [[nodiscard]] LadderOptions ladder_options() const {
    return {.tolerance = tolerance,
            .particles = 1,
            .start = {lowest_level, 1e-3, Product::rough},
            .has_network = true,
            .field_counts = false};
  }
  [[nodiscard]] double working_bytes(int level) const { return level > last_that_fits ? 1e30 : 0; }
  void enter(int level) { terms.resize(std::size_t{8} * level); }

  double measure(Product /*product*/) {
    rest = terms;
    multiply(rest);
    for (int n = 0; n < std::ssize(rest); ++n)
      rest[n] = std::pow(ratio, n) * (1 + ratio / 4 + (n > 0 ? 0.25 / ratio : 0)) - rest[n];
    return std::accumulate(terms.begin(), terms.end(), 0.0);
  }

  GmresResult improve(Approximation approximation, const GmresOptions& options) {
    const double flaw = approximation.product == Product::exact ? 1 : inexact_factor;
    const GmresResult result = gmres(multiply, rest, options);
    for (std::size_t n = 0; n < terms.size(); ++n) terms[n] += flaw * rest[n];
    return result;
  }

  [[nodiscard]] std::span<const double> residual() const { return rest; }
  [[nodiscard]] double residual_peak() const { return largest_size(rest); }
  [[nodiscard]] static double defect() { return 0; }
  [[nodiscard]] static double change(double rough, double better) {
    return std::abs(rough / better - 1);
  }
  [[nodiscard]] static double scale(double /*sum*/) { return 1; }
  [[nodiscard]] static double lone_scale() { return 1; }
  void add_unseen_errors(double /*sum*/, Evidence& evidence) const { evidence.floor = floor; }
  [[nodiscard]] Report report() const { return {.unknowns = terms.size()}; }

  static void multiply(std::span<double> x) {
    double lower = 0;
    for (std::size_t n = 0; n < x.size(); ++n)
      lower = std::exchange(x[n], x[n] + (lower + (n + 1 < x.size() ? x[n + 1] : 0)) / 4);
  }

  double ratio;
  double tolerance;
  double floor = 0;
  int last_that_fits = highest_level;
  double inexact_factor = 1;
  std::vector<double> terms{};
  std::vector<double> rest{};
};
static_assert(Physics<GeometricSum> && !Physics<int>);

Climb<double> cold_climb(GeometricSum equation) {
  WarmStart cold;
  return climb(equation, cold);
}

TEST(Ladder, ClimbsAsFarAsTheToleranceNeedsAndBoundsItsError) {
  for (const double ratio : {0.5, 0.6, 0.7}) {
    int lower = 0;
    for (const double tolerance : {1e-3, 1e-6, 1e-10}) {
      const GeometricSum equation{ratio, tolerance};
      const auto [sum, level, report, is_on_target] = cold_climb(equation);
      EXPECT_TRUE(report.converged && report.notes.empty());
      EXPECT_LE(equation.true_error(sum), report.error_estimate);
      EXPECT_LE(report.error_estimate, tolerance);
      EXPECT_EQ(report.unknowns, std::size_t{8} * level);
      EXPECT_GT(level, std::exchange(lower, level));
      EXPECT_GT(std::pow(ratio, 8 * (level - 3)), tolerance) << "it has climbed too far";
    }
  }
}

TEST(Ladder, SaysWhatStoppedIt) {
  const std::vector<std::pair<GeometricSum, const char*>> cases{
      {{.ratio = 0.99, .tolerance = 1e-6}, "Higher orders gain no more"},
      {{.ratio = 0.5, .tolerance = 1e-9, .floor = 1e-6}, "Rounding ends the convergence"},
      {{.ratio = 0.7, .tolerance = 1e-9, .last_that_fits = 4}, "would not fit in memory"}};
  for (const auto& [equation, reason] : cases) {
    const Report report = cold_climb(equation).report;
    EXPECT_FALSE(report.converged);
    EXPECT_GT(report.error_estimate, equation.tolerance);
    ASSERT_EQ(report.notes.size(), 1U);
    EXPECT_NE(report.notes[0].find(reason), std::string::npos) << report.notes[0];
  }
}

TEST(Ladder, TurnsToExactProductsWhenOthersMislead) {
  const GeometricSum equation{.ratio = 0.6, .tolerance = 1e-7, .inexact_factor = 0.5};
  const Climb<double> result = cold_climb(equation);
  EXPECT_TRUE(result.report.converged);
  EXPECT_LT(equation.true_error(result.outcome), equation.tolerance);
}

TEST(Ladder, TakesAWarmStartOnTrustAndThenClaimsNothing) {
  GeometricSum equation{0.6, 1e-7};
  WarmStart warm;
  const Climb<double> first = climb(equation, warm);
  EXPECT_EQ(warm.level, first.level - 1);

  equation.ratio += 1e-4;
  warm.confirms = false;
  const Climb<double> second = climb(equation, warm);
  EXPECT_TRUE(second.is_on_target);
  EXPECT_FALSE(second.report.converged);
  EXPECT_LT(second.report.iterations, first.report.iterations / 2);
  EXPECT_LT(equation.true_error(second.outcome), 10 * equation.tolerance);
}

}  // namespace

}  // namespace peanut
