// What drives the disks of a random case, once they are laid out.
#pragma once

#include "sweep/cases.hpp"
#include "sweep/dice.hpp"

namespace peanut::sweep {

void drive(Dice& dice, Case& made);
/// Makes bodies of free disks that are near each other. They need not touch.
void join(Dice& dice, Case& made);
/// In place of drive(), for conduction.
void electrify(Dice& dice, Case& made);

}  // namespace peanut::sweep
