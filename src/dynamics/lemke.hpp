#pragma once

#include "dynamics/active_set.hpp"

namespace peanut::dynamics {

/// Lemke's method. The `covered` contacts are open, as if something drew them apart, and all others
/// are lawful. It takes that pull away, and changes one status at a time so that every law holds
/// throughout. False if the way leads back, which it cannot when all are covered.
bool lemke(ActiveSet& state, const std::vector<bool>& covered, double friction);

}  // namespace peanut::dynamics
