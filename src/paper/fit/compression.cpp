#include "paper/fit/compression.hpp"

namespace peanut::stokes::paper {
namespace {

/// Column k is the pair's row with a one in the sector's slot k, in both parities.
Matrix unit_inputs(const Sector& sector) {
  const int half = 2 * sector.width;
  Matrix inputs(std::size_t{4} * half, sector.size());
  for (int row = 0; row < 4 * half; ++row) {
    const int side = row / half % 2;
    inputs[row][sector.index(side, row % half)] = sector.weight(side);
  }
  return inputs;
}

/// Fills the sector's even and odd blocks.
void compress_sector(const Bipolar& pair, const Sector& sector, const PairSettings& settings,
                     const std::array<double*, 2>& blocks) {
  const PeanutFit fit(pair, sector, settings);
  std::vector<Complex> points = fit.nodes();
  for (int side = 0; side < 2; ++side) points.push_back(FineFlows::top(pair, side));
  LanePoints lanes(points.size());
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (std::size_t lane = 0; lane < lane_block; ++lane) lanes.set(k, lane, points[k]);
  }
  const Matrix inputs = unit_inputs(sector);
  const std::size_t size = inputs.columns();
  FineFlows fine({inputs.data(), 1, size}, settings.width, size, points.size());
  const std::vector<Bipolar> copies(lane_block, pair);
  for (std::size_t first = 0; first < size; first += lane_block) {
    if (settings.fine_sources == 0) fine.add_reflections(copies, lanes, first, settings.accuracy);
    fine.add_contacts(copies, lanes, first);
  }
  if (settings.fine_sources > 0) {
    fine.add_image_sources(pair, points, settings.fine_sources, settings.ellipse_sources);
  }
  for (int odd = 0; odd < 2; ++odd) {
    const Matrix fitted = fit.solve(odd, fine.velocities(odd));
    for (std::size_t in = 0; in < size; ++in) {
      for (std::size_t out = 0; out < size; ++out) blocks[odd][in * size + out] = fitted[out][in];
    }
  }
  for (std::size_t in = 0; in < size; ++in) {
    for (int side = 0; side < sector.sides(); ++side) {
      const std::size_t start = in * size + sector.index(side, 0);
      fine.set_outputs(pair, in, side, {blocks[0] + start, blocks[1] + start});
    }
  }
}

}  // namespace

Matrix compress_pair(const Bipolar& pair, const PairSettings& settings) {
  const std::vector<int> twins = pair.radius[1] == 1 ? std::vector{1, -1} : std::vector{0};
  Matrix blocks(std::size_t{8} * settings.width, std::size_t{4} * settings.width / twins.size(),
                Uninitialized{});
  for (std::size_t k = 0; k < twins.size(); ++k) {
    double* even = blocks[k * 2 * settings.width];
    compress_sector(pair, {settings.width, twins[k]}, settings, {even, even + blocks.size() / 2});
  }
  return blocks;
}

}  // namespace peanut::stokes::paper
