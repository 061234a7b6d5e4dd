#include "stokes/pair/shared_fit.hpp"

#include "stokes/pair/fine_flows.hpp"

namespace peanut {
namespace {

Bipolar innermost(std::span<const Bipolar> bounds) {
  if (bounds.size() == 1) return bounds[0];
  std::array<double, 2> radii{1, 1};
  for (const Bipolar& pair : bounds) {
    for (int side = 0; side < 2; ++side)
      radii[side] = std::min(radii[side], pair.radius[side] / pair.distance());
  }
  return {(1 - radii[0] - radii[1]) / radii[0], radii[1] / radii[0]};
}

/// The smaller disk is further from the neck, in its own radii, and needs fewer modes.
int narrower(int width, double ratio) {
  return std::min(
      width, round_up(static_cast<int>(std::ceil(width * std::pow(ratio, 0.3))), lane_block / 2));
}

}  // namespace

SharedFit::SharedFit(std::span<const Bipolar> bounds, const PairSettings& settings)
    : row_width_(settings.row_width),
      // The shortest series of images is as good as a rough fit.
      series_accuracy_(settings.width < row_width_ ? 1 : settings.accuracy),
      inner_(innermost(bounds)),
      sector_{{settings.width, narrower(settings.width, inner_.radius[1])}},
      fit_(inner_, sector_, settings) {
  fit_.invert_if_stable();
}

void SharedFit::place_points(const Bipolar& pair, std::size_t lane, LanePoints& points) const {
  const double scale = pair.distance() / inner_.distance();
  std::size_t k = 0;
  for (const Complex z : fit_.nodes())
    points.set(k++, lane, pair.center[0] + scale * (z - inner_.center[0]));
  for (int side = 0; side < 2; ++side) points.set(k++, lane, FineFlows::top(pair, side));
}

// The fitted modes lie on a slightly smaller circle, and are carried out to the disk's surface.
void SharedFit::take_modes(const Bipolar& pair, int side, int odd, const Matrix& fitted,
                           std::size_t column, std::span<double> modes) const {
  const int width = sector_.widths[side];
  const double shrink =
      inner_.radius[side] / inner_.distance() * pair.distance() / pair.radius[side];
  const double mixing = (1 - 2 * odd) * (1 - shrink * shrink);
  std::ranges::fill(modes, 0.0);
  double power = shrink;
  for (int m = 1; m < width; ++m, power *= shrink) {
    if (m + 2 < width) modes[m] = power * fitted[sector_.index(side, m)][column];
    if (m > 1) {
      modes[modes.size() / 2 + m] =
          power * fitted[sector_.index(side, width + m)][column] + (m - 2) * mixing * modes[m - 2];
    }
  }
}

void SharedFit::apply(std::span<const Bipolar> pairs, const Matrix& inputs, Matrix& outputs) const {
  LanePoints points(fit_.nodes().size() + 2);
  FineFlows fine({inputs.data(), inputs.columns()}, row_width_, pairs.size(), points.rows.rows());
  for (std::size_t first = 0; first < pairs.size(); first += lane_block) {
    const auto group =
        pairs.subspan(first, std::min<std::size_t>(lane_block, pairs.size() - first));
    for (std::size_t lane = 0; lane < lane_block; ++lane) {
      place_points(group[std::min(lane, group.size() - 1)], lane, points);
    }
    fine.add_reflections(group, points, first, series_accuracy_);
    fine.add_contacts(group, points, first);
  }
  const std::array fitted{fit_.solve(0, fine.velocities(0)), fit_.solve(1, fine.velocities(1))};
  const std::size_t half = std::size_t{2} * row_width_;
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    for (int side = 0; side < 2; ++side) {
      const std::array halves{outputs[k] + side * half, outputs[k] + (2 + side) * half};
      for (int odd = 0; odd < 2; ++odd)
        take_modes(pairs[k], side, odd, fitted[odd], k, {halves[odd], half});
      fine.set_outputs(pairs[k], k, side, row_width_, halves);
    }
  }
}

}  // namespace peanut
