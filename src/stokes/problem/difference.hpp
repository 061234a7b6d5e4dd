// How far two outcomes of one problem differ.
#pragma once

#include "stokes/problem/loading.hpp"

namespace peanut::stokes {

/// The largest speed that a surface has or is made to have, or a share of a lone disk's.
double speed_scale(const Loading& loading, const Outcome& outcome);

/// The largest one, in the measure of Options::tolerance.
double difference(const Loading& loading, const Outcome& rough, const Outcome& better);
/// That of the motions alone, over a speed.
double motion_difference(const Geometry& geometry, const Outcome& rough, const Outcome& better,
                         double speed);
/// That of the net force, over the net force.
double drag_difference(const Outcome& rough, const Outcome& better);

}  // namespace peanut::stokes
