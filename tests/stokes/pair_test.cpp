#include "paper/fit/image_sources.hpp"
#include "paper/fit/peanut_shape.hpp"
#include "stokes/modes/conversions.hpp"
#include "stokes/modes/evaluation.hpp"
#include "stokes/pair/correction.hpp"
#include "stokes/pair/lubrication.hpp"
#include "stokes/pair/reflections.hpp"
#include "support.hpp"

namespace peanut::stokes {
namespace {

using namespace paper;

LanePoints in_every_lane(const std::vector<Complex>& points) {
  LanePoints lanes(points.size());
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (std::size_t lane = 0; lane < lane_block; ++lane) lanes.set(k, lane, points[k]);
  }
  return lanes;
}

Complex velocity(const LubricationFlow& flow, Complex z) {
  ParityFlows flows = parity_flows(1, lane_block);
  LubricationFlow::add_velocities({&flow, 1}, in_every_lane({z}), flows, 0);
  return flow_value(flows[0], 0, 0) + flow_value(flows[1], 0, 0);
}

TEST(Lubrication, FlowIsRigidOnBothDisks) {
  for (const Bipolar& pair : {Bipolar(0.7, 1), Bipolar(1e-2, 0.3), Bipolar(1e-5, 0.8)}) {
    // A larger flux would shear the gap so hard that rounding moves a test point off the wall.
    const RigidMotion motion{{0.3, -0.8}, 0.5, 0.2 * pair.gap};
    const LubricationFlow flow(LubricationProfile(pair), motion);
    // Less its own share of the relative motion, each surface follows one rigid motion.
    const auto common = [&](int side, double angle) {
      const Complex z = pair.from_own(side, std::polar(1.0, angle));
      return std::pair(
          z, velocity(flow, z) - static_cast<double>(side) * move_motion(motion, z).linear);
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
    EXPECT_LT(std::abs(velocity(flow, {300, 400})), 1e-2);
  }
}

TEST(Lubrication, PressureJumpsByTheLoadOnTheStreamFunction) {
  const Bipolar pair(0.05, 0.6);
  const RigidMotion motion{{0, 0.4}, -0.3, 0.1};
  const LubricationFlow flow(LubricationProfile(pair), motion);
  const double jump = -4 * (flow.slope({0, -1e-13}) - flow.slope({0, 1e-13})).real();
  EXPECT_NEAR(std::abs(jump / GapStiffness(pair).load(motion).stream), 1, 1e-9);
}

TEST(Correction, ReflectionsAgreeWithImageSources) {
  constexpr int width = 16;
  const Bipolar pair(0.02, 0.7);
  Matrix inputs(8 * width, lane_block);
  for (int column = 0; column < lane_block; ++column) {
    for (const int parity : {0, 4 * width}) {
      inputs[parity + column % 2 * 2 * width + 1 + column][column] = 1;
      inputs[parity + (1 - column % 2) * 2 * width + width + 2 + column][column] = 0.5;
    }
  }
  const std::vector<Complex> points = PeanutShape(pair, 0.7).nodes(1, 12);
  const Reflections series(std::vector(lane_block, pair), {inputs.data(), 1, lane_block}, width,
                           1e-12);
  ParityFlows flows = parity_flows(points.size(), lane_block);
  series.add_flows(in_every_lane(points), flows, nullptr, 0);
  for (const bool odd : {false, true}) {
    const ImageCorrection sources(pair, inputs.data(), lane_block, width, odd, 100, 60);
    EXPECT_LT(relative_error(flows[odd ? 1 : 0].flat(), sources.velocities(points).flat()), 1e-7);
    EXPECT_NEAR(series.stresslet(1, odd, 0), sources.stresslet(1, 0), 1e-7);
  }
}

/// The largest miss of the compressed flow, outside a neck of the smaller radius, against the sum
/// of every harmonic and the closed form of the lubrication flow.
double compression_error(double gap, double ratio) {
  constexpr int width = 16;
  constexpr double decay = 24;
  const CircleTree tree(std::vector<Circle>{{0, 1}, {1 + gap + ratio, ratio}}, 2);
  const PairFrame pair({{0, 1}, tree[1].center, gap}, tree);
  const Bipolar& shape = pair.shape();
  Random random(5);
  Matrix inputs(2, 4 * width);
  std::vector<double> own(4 * width);
  std::vector<double> halves(8 * width);
  for (int side = 0; side < 2; ++side) {
    const Modes modes{inputs[side], width};
    for (int n = modes.lowest(); n < width; ++n)
      modes.set(n, random_complex(random) * std::pow(0.7, std::abs(n)));
    modes.clear_rigid();
    rotate_modes(modes, pair.axis(side), {own.data(), width});
    std::copy_n(own.data(), 2 * width, &halves[side * 2 * width]);
    std::copy_n(&own[2 * width], 2 * width, &halves[(2 + side) * 2 * width]);
  }
  const RigidMotion motion{{0.3, -0.8}, 0.5, 0.2 * ratio};
  const PairCorrection correction(pair, {width, width}, {width, width}, ratio, decay);
  std::array<std::vector<double>, 2> rows;
  for (int side = 0; side < 2; ++side) rows[side].resize(4 * correction.widths[side]);
  const LubricationProfile profile(shape);
  std::array<SideEffect, 2> effects;
  const PairTask task{
      &pair,
      &profile,
      &correction,
      {{{inputs[0], width}, {inputs[1], width}}},
      motion,
      {{{rows[0].data(), correction.widths[0]}, {rows[1].data(), correction.widths[1]}}},
      effects.data()};
  correct_pairs({&task, 1}, PairPart::flow, Arithmetic::full);

  std::vector<Complex> points{
      -1, std::polar(1.0, 1.1 * ratio), tree[1].center + unit_i * ratio, {3, -4}};
  Targets compressed(points);
  for (int side = 0; side < 2; ++side) {
    std::vector<double> series(rows[side].size());
    modes_to_outgoing(rows[side].data(), correction.widths[side], series.data());
    compressed.add_outgoing({series.data(), correction.widths[side]}, correction.widths[side],
                            tree[side]);
  }
  for (Complex& point : points) point += shape.center[0];
  ParityFlows flows = parity_flows(points.size(), lane_block);
  Reflections(std::vector(lane_block, shape), {halves.data(), 0}, width, 1e-14)
      .add_flows(in_every_lane(points), flows, nullptr, 0);
  double error = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Complex fine = flow_value(flows[0], k, 0) + flow_value(flows[1], k, 0) +
                         velocity(LubricationFlow(LubricationProfile(shape), motion), points[k]);
    error = std::max(error, std::abs(compressed[k].velocity - fine));
  }
  return error;
}

TEST(Correction, CompressesTheFineFlowAtAnyGapAndRatio) {
  for (const double ratio : {1.0, 0.6, 0.02}) {
    for (const double gap : {0.25, 0.05, 1e-3, 1e-6})
      EXPECT_LT(compression_error(gap * ratio, ratio), 1e-6) << gap << " " << ratio;
  }
}

TEST(Correction, NeedsNoMoreHarmonicsAsTheGapCloses) {
  const auto terms = [](double gap) {
    const HarmonicSum sum(Bipolar(gap, 0.7), {32, 32}, {64, 64}, 14);
    return sum.head + sum.tail;
  };
  EXPECT_LE(terms(1e-6), 32);
  EXPECT_LE(terms(1e-6), terms(1e-2));
}

}  // namespace
}  // namespace peanut::stokes
