#include "paper/fit/fine_flows.hpp"

#include "paper/fit/image_sources.hpp"
#include "stokes/pair/lubrication.hpp"
#include "stokes/pair/reflections.hpp"

namespace peanut::stokes::paper {

FineFlows::FineFlows(StridedView rows, int width, std::size_t cases, std::size_t points)
    : rows_(rows),
      width_(width),
      velocities_(parity_flows(points, round_up(static_cast<int>(cases), lane_block))),
      stresslets_(4, velocities_[0].columns(), Uninitialized{}) {}

void FineFlows::add_reflections(std::span<const Bipolar> pairs, const LanePoints& points,
                                std::size_t first, double accuracy) {
  const Reflections solved(pairs, {rows_.data + first * rows_.row, rows_.row, rows_.column}, width_,
                           accuracy);
  solved.add_flows(points, velocities_, nullptr, first);
  for (int part = 0; part < 4; ++part) {
    for (std::size_t lane = 0; lane < pairs.size(); ++lane) {
      stresslets_[part][first + lane] = solved.stresslet(part % 2, part >= 2, lane);
    }
  }
}

void FineFlows::add_image_sources(const Bipolar& pair, std::span<const Complex> points,
                                  int ring_count, int ellipse_count) {
  for (int odd = 0; odd < 2; ++odd) {
    const ImageCorrection solved(pair, rows_.data, rows_.column, width_, odd == 1, ring_count,
                                 ellipse_count);
    add_scaled(1, solved.velocities(points).data(), velocities_[odd].data(),
               velocities_[odd].size());
    for (int side = 0; side < 2; ++side) {
      for (std::size_t k = 0; k < stresslets_.columns(); ++k)
        stresslets_[2 * odd + side][k] = solved.stresslet(side, k);
    }
  }
}

void FineFlows::add_contacts(std::span<const Bipolar> pairs, const LanePoints& points,
                             std::size_t first) {
  std::array<RigidMotion, lane_block> motions{};
  bool moves = false;
  for (std::size_t lane = 0; lane < pairs.size(); ++lane) {
    const auto sum = [&](int odd, int slot, double sign) {
      return sign * input(first + lane, odd, 1, slot) - input(first + lane, odd, 0, slot);
    };
    const RigidMotion motion{{sum(0, pair_slot::linear(), -1), sum(1, pair_slot::linear(), -1)},
                             sum(1, pair_slot::angular(width_), 1),
                             sum(1, pair_slot::stream(width_), 1)};
    motions[lane] = motion;
    moves = moves || motion.linear != 0.0 || motion.angular != 0 || motion.stream != 0;
  }
  if (!moves) return;
  std::vector<LubricationFlow> flows;
  flows.reserve(pairs.size());
  for (std::size_t lane = 0; lane < pairs.size(); ++lane)
    flows.emplace_back(LubricationProfile(pairs[lane]), motions[lane]);
  LubricationFlow::add_velocities(flows, points, velocities_, first);
}

void FineFlows::set_outputs(const Bipolar& pair, std::size_t column, int side,
                            const std::array<double*, 2>& halves) const {
  // The partner's own modes complete the flow on this disk. See mode_velocity.
  const int partner = 1 - side;
  const Complex w = pair.to_own(partner, top(pair, side));
  const double r2 = length_squared(w);
  std::array<Complex, 2> direct{};
  std::array<Complex, 2> weighted{};
  Complex power = std::conj(w) / r2;
  const Complex inverse = power;
  for (int m = 1; m < width_ && length_squared(power) > 1e-60; ++m, power *= inverse) {
    for (int odd = 0; odd < 2; ++odd) {
      const Complex negative = m + 2 < width_ ? input(column, odd, partner, m) * power : 0;
      direct[odd] +=
          negative + (m > 1 ? input(column, odd, partner, width_ + m) * std::conj(power) : 0);
      weighted[odd] += static_cast<double>(m) * negative;
    }
  }
  for (int odd = 0; odd < 2; ++odd) {
    const Complex unit = odd == 1 ? unit_i : 1;
    const Complex own =
        unit * direct[odd] + (r2 - 1) / (r2 * r2) * w * w * std::conj(unit * weighted[odd]);
    const Matrix& flows = velocities_[odd];
    const Complex velocity =
        Bipolar::facing(side) * flow_value(flows, flows.rows() / 2 - 2 + side, column) - own;
    double* outputs = halves[odd];
    // The fit leaves amplified rounding in the slots that hold no mode.
    outputs[width_ - 2] = outputs[width_ - 1] = 0;
    outputs[pair_slot::linear()] = odd == 1 ? velocity.imag() : velocity.real();
    outputs[pair_slot::angular(width_)] = odd == 1 ? -velocity.real() : 0;
    outputs[pair_slot::stresslet(width_)] = stresslets_[2 * odd + side][column];
  }
}

}  // namespace peanut::stokes::paper
