// A flow or a potential says whether it holds.
#include "api/field_report.hpp"
#include "api/solution.hpp"
#include "support.hpp"

namespace peanut {
namespace {

using namespace stokes;

/// Fluid at rest, but for one node whose flow is no number.
class BrokenField final : public Field {
 public:
  BrokenField(const std::shared_ptr<Geometry>& setup, FlowSample broken)
      : Field(setup, std::make_shared<const Loading>(*setup, Problem{}),
              {{RigidMotion{}}, {RigidLoad{}}, {0}, 0}),
        broken_(broken) {}

 private:
  [[nodiscard]] Sampler sampler(bool /*with_pressure*/) const override {
    return [this](std::span<const Complex> points) {
      std::vector<FlowSample> samples(points.size());
      samples[points.size() / 2] = broken_;
      return samples;
    };
  }

  FlowSample broken_;
};

TEST(FieldReport, LosesNoNodeThatIsNoNumber) {
  const auto setup = std::make_shared<Geometry>(std::vector<Disk>(1), Options{});
  for (const FlowSample broken : {FlowSample{NAN, 0}, {0, NAN}, {0, {0, HUGE_VAL}}}) {
    const Solution solution =
        detail::Access::solution(std::make_shared<BrokenField>(setup, broken), {.converged = true});
    EXPECT_EQ(solution.boundary_residuals(), std::vector{HUGE_VAL});
    EXPECT_FALSE(solution.flow_at({}).report.converged);
  }
  const std::vector<Disk> disks(3);
  EXPECT_FALSE(
      field_report({.converged = true}, std::array{0.0, std::nan(""), 0.0}, disks, 1e-2, {})
          .converged);
}

TEST(FieldReport, HasTheFloorThatTheManualPromises) {
  const auto holds = [](double residual, double ratio, double tolerance) {
    const std::vector<Disk> disks{{{0, 0}, 3}, {{999, 0}, 3 * ratio}};
    return field_report({.converged = true}, std::array{0.0, residual}, disks, tolerance, {})
        .converged;
  };
  EXPECT_TRUE(holds(9e-8, 12, 1e-10));
  EXPECT_FALSE(holds(2e-7, 12, 1e-10));
  EXPECT_TRUE(holds(9e-7, 13, 1e-10));
  EXPECT_FALSE(holds(2e-6, 13, 1e-10));
  EXPECT_TRUE(holds(9e-6, 1, 1e-5));
  EXPECT_FALSE(holds(2e-5, 13, 1e-5));
}

TEST(FieldReport, DoesNotAskASlipAgainThatMayHaveChanged) {
  double speed = 1;
  const Solution solution =
      Suspension(std::vector<Disk>(1))
          .solve({.slip = [&](std::size_t, std::span<const double> angles) {
            std::vector<Vec2> values(angles.size());
            std::ranges::transform(angles, values.begin(), [&](double angle) {
              return to_vec(unit_i * std::polar(speed, angle) * std::sin(angle));
            });
            return values;
          }});
  speed = 2;
  EXPECT_TRUE(solution.flow_at({}).report.converged);
  EXPECT_GT(largest_residual(solution), 0.5);
}

TEST(FieldReport, LeavesAFlowAndAPotentialToUnpack) {
  const std::vector<Disk> disk(1);
  const std::vector<Vec2> point{{2, 0}};
  auto [velocity, pressure, vorticity] =
      Suspension(disk).mobility(std::vector<Load>{{{}, 4 * pi}}).flow_at(point);
  EXPECT_NEAR(velocity[0].y, 0.5, 1e-12);
  EXPECT_NEAR(pressure[0] + vorticity[0], 0, 1e-12);
  const auto [potential, field] = Composite(disk).elastance(std::vector{2 * pi}).field_at(point);
  EXPECT_NEAR(potential[0], -std::log(2), 1e-12);
  EXPECT_NEAR(field[0].x, 0.5, 1e-12);
}

}  // namespace
}  // namespace peanut
