// How near the singular points of one part of a field lie to the others, which sets its order.
#pragma once

#include "plane/geometry/arrangement.hpp"

namespace peanut {

/// For each pair, the distance from the middle of its gap to the nearest third disk or wall, or
/// twice the larger radius if that is less.
std::vector<double> neck_radii(const Arrangement& arrangement, std::span<const Neighbours> pairs);

/// For each disk, the decay from one mode to the next of the field that reaches it, once its own
/// `pairs` are corrected. They are those that are `close`.
std::vector<double> decay_rates(const Arrangement& arrangement, const Closeness& close,
                                std::span<const Neighbours> pairs, const Incidence& ends);

}  // namespace peanut
