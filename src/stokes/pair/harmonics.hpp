#pragma once

#include "numerics/quadrature.hpp"
#include "stokes/modes/modes.hpp"
#include "stokes/pair/bipolar.hpp"

namespace peanut {

/// How the sum over a pair's bipolar harmonics is taken: `head` of them one by one from harmonic 2,
/// and the rest by the first `tail` nodes of a rule. Both counts are multiples of four.
struct HarmonicSum {
  static constexpr int block = 4;

  HarmonicSum() = default;
  /// For these numbers of modes on the two sides, to about exp(-decay).
  HarmonicSum(const Bipolar& pair, std::array<int, 2> inputs, std::array<int, 2> outputs,
              double decay);

  int head = 0;
  int tail = 0;
  const Quadrature* rule = nullptr;
};

/// One side of a pair, in its own frame. Each row is lane_block wider than the terms that it holds.
struct PairSide {
  /// Zero in its rigid slots and its spare terms.
  ConstModes input;
  Complex first_harmonic;
  Modes output;
};

/// The two-body correction as the true outgoing modes of each side: the flow, free of load, that
/// cancels each side's input on its partner up to a rigid motion. Its cost does not grow as the gap
/// closes. Leaves the outputs' rigid slots and spare terms undefined.
void reflect_modes(const Bipolar& pair, const HarmonicSum& sum,
                   const std::array<PairSide, 2>& sides);

/// The motion that the first `terms` outgoing modes of side 1 give a free disk in the place of side
/// 0, about its centre in the pair's frame (Faxen's law).
RigidMotion carried_motion(const Bipolar& pair, ConstModes modes, int terms);

}  // namespace peanut
