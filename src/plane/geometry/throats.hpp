#pragma once

#include "plane/geometry/arrangement.hpp"

namespace peanut {

/// Pairs that face each other: no third disk meets the circle that spans their gap. Only those that
/// are not close, and only among each disk's nearest neighbours. Those at walls come last.
std::vector<Neighbours> find_throats(const Arrangement& arrangement, const Closeness& close);

}  // namespace peanut
