#include "stokes/problem/spectrum.hpp"
#include "support.hpp"

namespace peanut::stokes {
namespace {

Spectrum spectrum_of(const std::function<Complex(double)>& value) {
  const auto sample = [&](std::span<const double> angles) {
    Spectrum::Samples samples{{}, 1e-13};
    for (const double angle : angles) samples.values.push_back(value(angle));
    return samples;
  };
  return {sample, std::size_t{1} << 14};
}

// On a grid of a power of two, such a mode looks like a constant.
TEST(Spectrum, FindsAModeThatAliases) {
  for (const int mode : {40, 64, 256, 1024}) {
    const Spectrum spectrum =
        spectrum_of([&](double angle) { return std::polar(0.25, mode * angle); });
    EXPECT_TRUE(spectrum.is_resolved());
    EXPECT_NEAR(spectrum.remainder(32), 0.25, 1e-9) << mode;
    EXPECT_LT(spectrum.remainder(mode + 8), 1e-9) << mode;
  }
}

TEST(Spectrum, AdmitsAJump) {
  const Spectrum spectrum = spectrum_of([](double angle) {
    return unit_i * std::polar(1.0, angle) * (std::sin(angle - 1) > 0 ? 1. : 0.);
  });
  EXPECT_FALSE(spectrum.is_resolved());
  EXPECT_GT(spectrum.remainder(4096), 0.1);
}

}  // namespace
}  // namespace peanut::stokes
