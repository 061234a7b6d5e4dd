#include "plot/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace peanut::plot {
namespace {

std::string power_of_ten(long exponent) {
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char c : std::to_string(exponent)) text += c == '-' ? "⁻" : raised[c - '0'];
  return text;
}

}  // namespace

Ticks round_ticks(double low, double high, int most) {
  const double rough = (high - low) / most;
  double step = std::pow(10.0, std::floor(std::log10(rough)));
  step *= rough <= step ? 1 : rough <= 2 * step ? 2 : rough <= 5 * step ? 5 : 10;
  const auto decade = [](double value) {
    return std::lround(std::floor(std::log10(value) + 1e-9));
  };
  long exponent = decade(std::max(std::abs(low), std::abs(high)));
  if (exponent >= -2 && exponent <= 3) exponent = 0;
  const long decimals = std::max(0L, exponent - decade(step));
  Ticks ticks{{}, exponent == 0 ? "" : "×" + power_of_ten(exponent)};
  // A panel is a whole number of pixels, which must not cost it the tick on its edge.
  constexpr double slack = 0.005;
  const double first = std::ceil(low / step - slack);
  for (int k = 0; k <= most && (first + k) * step <= high + slack * step; ++k) {
    const double value = (first + k) * step;
    ticks.marks.push_back(
        {value, fmt::format("{}{:.{}f}", value < 0 ? "−" : "",
                            std::abs(value) / std::pow(10.0, exponent), decimals)});
  }
  return ticks;
}

Ticks decade_ticks(double low, double high) {
  Ticks ticks;
  const long stride = 1 + std::lround(high - low) / 9;
  for (long k = std::lround(std::ceil(low)); static_cast<double>(k) <= high; k += stride)
    ticks.marks.push_back({static_cast<double>(k), power_of_ten(k)});
  return ticks;
}

}  // namespace peanut::plot
