#include "stokes/pair/peanut_fit.hpp"

#include "numerics/dense.hpp"
#include "stokes/modes/modes.hpp"
#include "stokes/pair/peanut_shape.hpp"

namespace peanut {
namespace {

/// Adds the flow of each of a side's modes at z to that mode's column.
void add_mode_flows(const Bipolar& pair, const Sector& sector, bool odd, int side, Complex z,
                    std::size_t point, Matrix& flows) {
  const int width = sector.widths[side];
  const Complex w = pair.to_own(side, z);
  const Complex inverse = 1.0 / w;
  const Complex g = Bipolar::facing(side) * sector.weight(side) * (odd ? unit_i : 1);
  Complex power = inverse;
  for (int m = 1; m < width && length_squared(power) > 1e-60; ++m, power *= inverse) {
    if (m + 2 < width)
      add_flow_value(flows, point, sector.index(side, m), mode_velocity(-m, g, w, power));
    if (m > 1)
      add_flow_value(flows, point, sector.index(side, width + m), mode_velocity(m, g, w, power));
  }
}

}  // namespace

PeanutFit::PeanutFit(const Bipolar& pair, const Sector& sector, const PairSettings& settings)
    // Less damping would let rounding, which is not smooth in the gap, spoil the table.
    : damping_(std::max(settings.accuracy, 1e-11)) {
  const PeanutShape shape(pair, settings.probe_radius);
  for (int side = 0; side < sector.sides(); ++side) {
    const std::vector<Complex> part =
        shape.nodes(side, settings.peanut_nodes * sector.widths[side] / settings.width);
    nodes_.insert(nodes_.end(), part.begin(), part.end());
  }
  for (const bool odd : {false, true}) {
    Matrix basis(2 * nodes_.size(), sector.size());
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      for (int side = 0; side < 2; ++side)
        add_mode_flows(pair, sector, odd, side, nodes_[k], k, basis);
    }
    factors_.emplace_back(basis, damping_);
  }
}

void PeanutFit::invert_if_stable() {
  if (damping_ < 1e-5) return;
  Matrix identity(2 * nodes_.size(), round_up(2 * static_cast<int>(nodes_.size()), lane_block));
  for (std::size_t k = 0; k < identity.rows(); ++k) identity[k][k] = 1;
  inverses_ = {factors_[0].solve(identity), factors_[1].solve(identity)};
  factors_.clear();
}

Matrix PeanutFit::solve(int odd, const Matrix& flows) const {
  if (!factors_.empty()) return factors_[odd].solve(flows);
  const Matrix& inverse = inverses_[odd];
  Matrix modes(inverse.rows(), flows.columns());
  multiply_add(modes.rows(), modes.columns(), 2 * nodes_.size(),
               {inverse.data(), inverse.columns()}, flows.data(), flows.columns(), modes.data(),
               modes.columns());
  return modes;
}

}  // namespace peanut
