#include "stokes/pair/correction.hpp"

#include "numerics/taper.hpp"
#include "plane/orders.hpp"
#include "runtime/once.hpp"
#include "stokes/tuning.hpp"

namespace peanut::stokes {
namespace {

/// A lubrication flow has poles of up to the fourth order at the gap, so what a taper misses of it
/// is larger in a narrow neck.
double neck_decay(const PairFrame& pair, double neck, double decay) {
  // That of equal disks whose third lies a quarter turn from their gap.
  const double usual = 2.5 * pair.radius(1) / (1 + pair.ratio());
  const double nearest = std::hypot(neck, pair.shape().focus * pair.unit());
  return decay + accuracy::neck_pole_order * std::max(0.0, std::log(usual / nearest));
}

/// The loads of a narrow gap are huge, and their flows nearly cancel. Spread along the segment they
/// stay small, but reach the middle of the gap. So a wide gap, or a crowded one, keeps them at the
/// foci.
int nodes_on_segment(const PairFrame& pair, double neck, double decay) {
  const double focus = pair.shape().focus * pair.unit();
  // What spreading saves follows the segment's length, which a deep disk's strip understates.
  const double strip = pair.shape().is_deep() ? pair.shape().depth[1] : pair.shape().strip();
  const double growth =
      accuracy::spread_growth +
      accuracy::spread_growth_slope * std::log(accuracy::widest_spread_strip / strip);
  const double widest_gap = std::min(accuracy::widest_spread_gap, growth / decay);
  if (strip > accuracy::widest_spread_strip || focus > neck ||
      pair.gap() * pair.unit() > widest_gap * neck)
    return 0;
  // Gauss's rule converges at the size of the ellipse about half the segment that clears the neck.
  // The densities take up two nodes.
  constexpr double all_digits = 38;
  const double wanted = decay > accuracy::most_digits ? std::max(decay, all_digits) : decay;
  const double nodes =
      (decay > accuracy::many_digits ? 3 : 2.5) + wanted / (2 * std::asinh(2 * neck / focus));
  return std::clamp(static_cast<int>(nodes), least_segment_nodes, most_segment_nodes);
}

}  // namespace

PairCorrection::PairCorrection(const PairFrame& pair, std::array<int, 2> inputs,
                               std::array<int, 2> least, double neck, double decay) {
  const Bipolar& shape = pair.shape();
  const double outer_decay = neck_decay(pair, neck, decay);
  segment_nodes = nodes_on_segment(pair, neck, outer_decay);
  const double carried =
      (decay + accuracy::mode_growth) / std::log(shape.distance() / shape.radius[1]);
  carried_terms = pair.at_wall() ? 0 : round_up(3 + static_cast<int>(carried), lane_block);
  least[1] = std::max(least[1], carried_terms);
  const double reach = segment_nodes > 0 ? neck : std::hypot(neck, shape.focus * pair.unit());
  for (int side = 0; side < 2; ++side) {
    const TaperOrder order = taper_order(reach / pair.radius(side), outer_decay, least[side]);
    widths[side] = order.width;
    tapers[side] = segment_tapers[side] = shared_taper(order.width, order.sharpness).data();
    // Sources in the gap have growing modes, so they get no more than the neck calls for.
    const TaperOrder fewest = taper_order(reach / pair.radius(side), outer_decay, 0);
    segment_widths[side] = std::min(fewest.width, order.width);
    if (fewest.width < order.width)
      segment_tapers[side] = shared_taper(fewest.width, fewest.sharpness).data();
  }
  sum = pair.at_wall() ? HarmonicSum(shape, {0, inputs[1]}, {0, widths[1]}, decay)
                       : HarmonicSum(shape, inputs, widths, decay);
}

const SegmentRules& segment_rules() {
  return made_once([] {
    SegmentRules all{};
    for (int count = least_segment_nodes; count <= most_segment_nodes; ++count) {
      const Quadrature rule = gauss_legendre(count);
      std::ranges::copy(rule.nodes, all[count].nodes.begin());
      std::ranges::copy(rule.weights, all[count].weights.begin());
    }
    return all;
  });
}

}  // namespace peanut::stokes
