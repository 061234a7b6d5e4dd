// Where the disks of a random case lie.
#pragma once

#include "sweep/cases.hpp"
#include "sweep/dice.hpp"

namespace peanut::sweep {

/// A heap, or a packing that may be periodic.
void lay_out(Dice& dice, Case& made);
/// A heap with a wall brought up to it, or a packing between walls.
void lay_out_with_walls(Dice& dice, Case& made);
/// One disk of 0.4 to 0.99 of the container's radius, and up to four small ones.
void lay_out_large_in_container(Dice& dice, Case& made);

void change_units(Dice& dice, Case& made);

}  // namespace peanut::sweep
