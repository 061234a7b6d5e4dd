#include "plot/shading.hpp"

#include <algorithm>
#include <cmath>

#include "plot/ticks.hpp"

namespace peanut::plot {
namespace {

// Nine samples each of viridis and magma, by Smith and van der Walt (CC0).
using Stops = std::array<Color, 9>;
constexpr Stops viridis{{{68, 1, 84},
                         {71, 45, 123},
                         {59, 82, 139},
                         {44, 114, 142},
                         {33, 145, 140},
                         {40, 174, 128},
                         {94, 201, 98},
                         {173, 220, 48},
                         {253, 231, 37}}};
constexpr Stops magma{{{0, 0, 4},
                       {29, 17, 71},
                       {81, 18, 124},
                       {131, 38, 129},
                       {183, 55, 121},
                       {231, 82, 99},
                       {252, 137, 97},
                       {254, 196, 136},
                       {252, 253, 191}}};

constexpr Stops blue_red{{{25, 65, 140},
                          {55, 110, 180},
                          {115, 160, 210},
                          {185, 208, 232},
                          {245, 243, 240},
                          {243, 198, 178},
                          {228, 140, 115},
                          {200, 80, 65},
                          {150, 25, 35}}};

}  // namespace

Shading::Shading(std::string label, std::vector<double> values, Palette palette, bool logarithmic,
                 double clipped_share)
    : label_(std::move(label)),
      values_(std::move(values)),
      palette_(palette),
      logarithmic_(logarithmic) {
  std::vector<double> sorted = values_;
  std::erase_if(sorted,
                [&](double value) { return !std::isfinite(value) || (logarithmic && value <= 0); });
  if (sorted.empty()) sorted = {logarithmic ? 1e-16 : 0};
  std::ranges::sort(sorted);
  const auto clipped = static_cast<std::size_t>(clipped_share * static_cast<double>(sorted.size()));
  low_ = position(sorted[clipped]);
  high_ = position(sorted[sorted.size() - 1 - clipped]);
  if (logarithmic) {
    high_ = std::ceil(high_);
    low_ = std::min(std::floor(low_), high_ - 1);
  } else if (palette == Palette::blue_red) {
    high_ = std::max(-low_, high_);
    low_ = -high_;
  }
  if (high_ - low_ > 1e-3 * std::abs(high_)) return;
  const double pad = high_ == 0 ? 1 : 0.05 * std::abs(high_);
  low_ -= high_ == 0 && palette != Palette::blue_red ? 0 : pad;
  high_ += pad;
}

double Shading::position(double value) const {
  return logarithmic_ ? std::log10(std::max(value, 1e-300)) : value;
}

Color Shading::color_at(double share) const {
  const Stops& stops = palette_ == Palette::viridis ? viridis
                       : palette_ == Palette::magma ? magma
                                                    : blue_red;
  const double scaled = (share > 0 ? std::min(share, 1.0) : 0) * 8;
  const auto stop = std::min<std::size_t>(static_cast<std::size_t>(scaled), 7);
  Color color{};
  for (std::size_t c = 0; c < color.size(); ++c) {
    color[c] = static_cast<std::uint8_t>(std::lround(
        std::lerp(stops[stop][c], stops[stop + 1][c], scaled - static_cast<double>(stop))));
  }
  return color;
}

Image Shading::image(int width, int height) const {
  Image result{width, height, std::vector<Color>(values_.size())};
  for (std::size_t k = 0; k < values_.size(); ++k) result.pixels[k] = color(k);
  return result;
}

void Shading::draw_bar(Canvas& canvas, int left, int top, int height) const {
  const Ticks ticks = logarithmic_ ? decade_ticks(low_, high_)
                                   : round_ticks(low_, high_, std::clamp(height / 90, 4, 8));
  const int heading = ticks.factor.empty() ? 50 : 84;
  Image bar{28, height - heading, {}};
  for (int j = 0; j < bar.height; ++j)
    bar.pixels.insert(bar.pixels.end(), bar.width, color_at(1 - (j + 0.5) / bar.height));
  canvas.paste(bar, left, top + heading);
  const double x = left;
  canvas.text({x, top + 12.0}, label_, Anchor::start);
  canvas.text({x, top + 48.0}, ticks.factor, Anchor::start);
  for (const auto& [value, label] : ticks.marks) {
    const double y = top + heading + bar.height * (high_ - value) / (high_ - low_);
    canvas.line(std::array<Vec2, 2>{{{x + bar.width, y}, {x + bar.width + 7, y}}}, 1.5, ink);
    canvas.text({x + bar.width + 13, y}, label, Anchor::start);
  }
}

}  // namespace peanut::plot
