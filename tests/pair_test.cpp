#include "pair/contact.hpp"
#include "pair/image_sources.hpp"
#include "pair/peanut_shape.hpp"
#include "pair/reflections.hpp"
#include "support.hpp"

namespace peanut {
namespace {

TEST(Contact, FlowIsRigidOnBothDisks) {
  for (const Bipolar& pair : {Bipolar(0.7, 1), Bipolar(1e-2, 0.3), Bipolar(1e-5, 0.8)}) {
    // A larger flux would shear the gap so hard that rounding moves a test point off the wall.
    const Rigid motion{{0.3, -0.8}, 0.5, 0.2 * pair.gap};
    const ContactFlow flow(pair, motion);
    // Less its own share of the relative motion, each surface follows one rigid motion.
    const auto common = [&](int side, double angle) {
      const Complex z = pair.from_own(side, std::polar(1.0, angle));
      return std::pair(
          z, flow.velocity(z) - static_cast<double>(side) * move_motion(motion, z).linear);
    };
    const auto [z0, u0] = common(0, 3);
    const auto [z1, u1] = common(0, 1.5);
    const double spin = cross(z1 - z0, u1 - u0) / length_squared(z1 - z0);
    for (const double angle : {0.001, -0.4, 2.0}) {
      for (int side = 0; side < 2; ++side) {
        const auto [z, u] = common(side, angle);
        EXPECT_LT(std::abs(u - u0 - unit_i * spin * (z - z0)), 1e-8) << pair.gap;
      }
    }
    EXPECT_LT(std::abs(flow.velocity({300, 400})), 1e-2);
  }
}

TEST(Contact, PressureJumpsByTheLoadOnTheStreamFunction) {
  const Bipolar pair(0.05, 0.6);
  const Rigid motion{{0, 0.4}, -0.3, 0.1};
  const ContactFlow flow(pair, motion);
  const double jump = -4 * (flow.slope({0, -1e-13}) - flow.slope({0, 1e-13})).real();
  EXPECT_NEAR(std::abs(jump / ContactStiffness(pair).load(motion).stream), 1, 1e-9);
}

TEST(Correction, ReflectionsAgreeWithImageSources) {
  constexpr int width = 16;
  const Bipolar pair(0.02, 0.7);
  PairInputs inputs{Matrix(2 * width, lane_block), Matrix(2 * width, lane_block)};
  for (int column = 0; column < lane_block; ++column) {
    inputs[column % 2][1 + column][column] = 1;
    inputs[1 - column % 2][width + 2 + column][column] = 0.5;
  }
  const std::vector<Complex> points = PeanutShape(pair, 0.7).nodes(1, 12);
  for (const bool odd : {false, true}) {
    const Reflections series(pair, inputs, odd ? 0 : lane_block, 1e-12);
    const ImageCorrection sources(pair, inputs, odd, 100, 60);
    EXPECT_LT(relative_error(series.velocities(points).flat(), sources.velocities(points).flat()),
              1e-7);
    EXPECT_NEAR(series.stresslet(1, 0), sources.stresslet(1, 0), 1e-7);
  }
}

}  // namespace
}  // namespace peanut
