#pragma once

#include "numerics/quadrature.hpp"
#include "plane/geometry/bipolar.hpp"

namespace peanut {

/// How the sum over a pair's bipolar harmonics is taken: `head` of them one by one from harmonic 2,
/// and the rest by the first `tail` nodes of a rule. Both counts are multiples of four.
struct HarmonicSum {
  static constexpr int block = 4;

  HarmonicSum() = default;
  /// For these numbers of modes on the two sides, to about exp(-decay). The rule leaves at
  /// least `least_head` harmonics to the head.
  HarmonicSum(const Bipolar& pair, std::array<int, 2> inputs, std::array<int, 2> outputs,
              double decay, int least_head = 0);

  /// Below this harmonic, the terms are smooth only at whole numbers.
  double turning = 0;
  int head = 0;
  int tail = 0;
  const Quadrature* rule = nullptr;
};

}  // namespace peanut
