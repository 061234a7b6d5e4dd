#pragma once

#include "stokes/pair/frame.hpp"

namespace peanut {

inline constexpr int least_segment_nodes = 3;
inline constexpr int most_segment_nodes = 12;

/// Adds the outgoing modes of the sources that lie on one side of the middle of the gap, under a
/// taper as in rotate_tapered. They carry no load. `nodes` point sources stand for them.
void add_segment_modes(const PairFrame& frame, int side, const SegmentSources& sources, int nodes,
                       std::span<const double> taper, Modes modes);

}  // namespace peanut
