#pragma once

#include "dynamics/gripping.hpp"

namespace peanut {

/// Lemke's method. The `lifted` touches are open, as if something drew them apart, and all others
/// are lawful. It takes that pull away, and changes one grip at a time so that every law holds
/// throughout. False if the way leads back, which it cannot when all are lifted.
bool lower(Gripping& state, const std::vector<bool>& lifted, double friction);

}  // namespace peanut
