#pragma once

#include "fmm/translation.hpp"

namespace peanut {

/// The outgoing-to-incoming case of translate(), up to max_tabled_terms. Shifts of similar size
/// should be adjacent.
void translate_across(std::span<const Shift> shifts, double target_radius, Series target);

}  // namespace peanut
