// A term of the sum is exp(-2 n strip) times a polynomial in n and a smooth factor. So a Gauss rule
// serves it, with nodes that depend only on the product of n and the strip as the gap closes.
#include "plane/harmonic_sum.hpp"

#include <algorithm>

#include "runtime/parallel.hpp"

namespace peanut {
namespace {

/// Beyond this product of n and the strip, no term matters in double precision.
constexpr double farthest = 40;

/// For terms that fall as exp(-2 n rate), with the nodes that matter at that strip. Pairs share a
/// rule where these differ by less than 2^(1/4).
const Quadrature& shared_rule(double rate, double strip, double order) {
  constexpr double steps_per_octave = 4;
  const std::array key{std::round(steps_per_octave * std::log2(rate)),
                       std::ceil(steps_per_octave * std::log2(order)),
                       std::ceil(steps_per_octave * std::log2(rate / strip))};
  return shared_value(key, [&] {
    const auto rounded = [&](int k) { return std::exp2(key[k] / steps_per_octave); };
    const int size = round_up(static_cast<int>(rounded(1)), HarmonicSum::block);
    // The nodes are spaced as the zeros of a Bessel function in the root of n.
    const int count = 4 + static_cast<int>(2 / pi * std::sqrt(2.2 * farthest * rounded(2) * size));
    return gauss_meixner(2 * rounded(0), size, std::min(size, round_up(count, HarmonicSum::block)));
  });
}

}  // namespace

HarmonicSum::HarmonicSum(const Bipolar& pair, std::array<int, 2> inputs, std::array<int, 2> outputs,
                         double decay, int least_head) {
  const double strip = pair.strip();
  // Measured: the polynomials outweigh the decay of a term by up to exp(2).
  const double last = std::min(decay + 2, farthest) / strip;
  // A deep disk's terms fall faster, and a rule at the strip's rate would need a huge order.
  const double rate = pair.is_deep() ? pair.depth[1] : strip;
  double degree = 0;
  for (int side = 0; side < 2; ++side) {
    degree = std::max(degree, (inputs[side] + outputs[side]) * pair.depth[side] / rate);
    turning = std::max(turning, std::max(inputs[side], outputs[side]) * pair.depth[side] / 2);
  }
  // The sum starts at harmonic 2.
  const int first = round_up(std::max(least_head, static_cast<int>(turning - 2)), block);
  head = round_up(static_cast<int>(last) + 1, block);
  if (head <= first + 2 * block) return;
  // Half the order that would be exact, since the highest modes are small or tapered. The smooth
  // factor takes the rest, and its last digits come slowly.
  constexpr double quick_digits = 18.5;
  const Quadrature& found =
      shared_rule(rate, strip, (degree + decay) / 2 + 3 * std::max(0.0, decay - quick_digits));
  const auto count = std::ranges::lower_bound(found.nodes, last - first) - found.nodes.begin();
  const int rest = round_up(static_cast<int>(count), block);
  if (first + rest >= head) return;
  head = first;
  tail = rest;
  rule = &found;
}

}  // namespace peanut
