#include "paper/fit/peanut_fit.hpp"

#include "paper/fit/peanut_shape.hpp"
#include "stokes/modes/modes.hpp"

namespace peanut::stokes::paper {
namespace {

/// Adds the flow of each of a side's modes at z to that mode's column.
void add_mode_flows(const Bipolar& pair, const Sector& sector, bool odd, int side, Complex z,
                    std::size_t point, Matrix& flows) {
  const int width = sector.width;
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

PeanutFit::PeanutFit(const Bipolar& pair, const Sector& sector, const PairSettings& settings) {
  // Less damping would let rounding, which is not smooth in the gap, spoil the table.
  const double damping = std::max(settings.accuracy, 1e-11);
  const PeanutShape shape(pair, settings.probe_radius);
  for (int side = 0; side < sector.sides(); ++side) {
    const std::vector<Complex> part = shape.nodes(side, settings.peanut_nodes);
    nodes_.insert(nodes_.end(), part.begin(), part.end());
  }
  for (const bool odd : {false, true}) {
    Matrix basis(2 * nodes_.size(), sector.size());
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      for (int side = 0; side < 2; ++side)
        add_mode_flows(pair, sector, odd, side, nodes_[k], k, basis);
    }
    factors_.emplace_back(basis, damping);
  }
}

}  // namespace peanut::stokes::paper
