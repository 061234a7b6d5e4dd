#pragma once

#include "sweep/cases.hpp"
#include "sweep/dice.hpp"

namespace peanut::sweep {

/// What people type: round numbers, lattices, symmetric places, one disk, a disk that nearly fills
/// its domain. Random draws never meet the exact zeros and ties of these.
Case draw_typed(Dice& dice);

}  // namespace peanut::sweep
