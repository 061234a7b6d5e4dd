#include "plane/fmm/translation.hpp"
#include "stokes/modes/conversions.hpp"
#include "stokes/modes/evaluation.hpp"
#include "support.hpp"

namespace peanut::stokes {
namespace {

constexpr int width = 40;

Matrix random_modes(std::uint64_t seed) {
  Random random(seed);
  Matrix row(1, 4 * width);
  const Modes modes{row.data(), width};
  for (int n = modes.lowest(); n < width; ++n)
    modes.set(n, random_complex(random) * std::pow(0.7, std::abs(n)));
  modes.set(1, unit_i * modes.spin());
  return row;
}

Matrix outgoing_of(const Matrix& modes) {
  Matrix series(1, 4 * width);
  modes_to_outgoing(modes.data(), width, series.data());
  return series;
}

Complex velocity_of(const Matrix& outgoing, const Circle& circle, Complex point) {
  Targets targets({&point, 1});
  targets.add_outgoing({outgoing.data(), width}, width, circle);
  return targets[0].velocity;
}

TEST(Modes, OutgoingFlowHasItsBoundaryValue) {
  const Matrix modes = random_modes(1);
  const Complex w = std::polar(1.0, 0.7);
  EXPECT_LT(std::abs(velocity_of(outgoing_of(modes), {0, 1}, w) -
                     boundary_value({modes.data(), width}, w)),
            1e-13);
}

TEST(Modes, TurnWithTheirFrame) {
  const Matrix modes = random_modes(2);
  const Complex axis = std::polar(1.0, 2.1);
  Matrix turned(1, 4 * width);
  rotate_modes({modes.data(), width}, axis, {turned.data(), width});
  EXPECT_LT(std::abs(axis * boundary_value({turned.data(), width}, unit_i) -
                     boundary_value({modes.data(), width}, axis * unit_i)),
            1e-13);
}

TEST(Translation, UpAcrossAndDownKeepTheFlow) {
  Matrix modes = random_modes(3);
  Modes{modes.data(), width}.vortex() = 0.8;
  const Matrix source = outgoing_of(modes);
  const std::array<Circle, 4> circles{
      {{{0.3, 0.2}, 0.7}, {0, 1.3}, {{6, 3}, 1.5}, {{6.5, 2.8}, 0.6}}};
  const std::array kinds{Translation::outgoing_to_outgoing, Translation::outgoing_to_incoming,
                         Translation::incoming_to_incoming};
  Matrix series(4, 4 * width);
  std::ranges::copy(source.flat(), series[0]);
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    Shift shift{{series[k], width},
                circles[k].radius,
                circles[k + 1].center - circles[k].center,
                width,
                width};
    translate(kinds[k], {&shift, 1}, circles[k + 1].radius, {series[k + 1], width});
  }
  Matrix boundary(1, 4 * width);
  add_incoming_to_modes(series[3], width, boundary.data());
  const Complex w = std::polar(1.0, -1.1);
  const Complex expected =
      velocity_of(source, circles[0], circles[3].center + circles[3].radius * w);
  EXPECT_LT(std::abs(boundary_value({boundary.data(), width}, w) - expected), 1e-12);
}

}  // namespace
}  // namespace peanut::stokes
