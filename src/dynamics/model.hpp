#pragma once

#include "stokes/system/outcome.hpp"

namespace peanut {

/// The motions and the forces of the touches, if the network were the whole flow. It is, as far as
/// lubrication dominates.
Outcome solve_network(const Geometry& geometry, const Loading& loading,
                      const ContactNetwork& network);

}  // namespace peanut
