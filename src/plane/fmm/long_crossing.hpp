#pragma once

#include "plane/fmm/translation.hpp"

namespace peanut {

/// The outgoing-to-incoming case of translate(), for one shift with any number of terms.
void translate_long(const Shift& shift, double target_radius, Series target, Equation equation);

}  // namespace peanut
