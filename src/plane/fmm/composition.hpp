#pragma once

#include <span>
#include <vector>

#include "numerics/scalar.hpp"

namespace peanut {

/// One power's coefficients in two series.
struct GoursatTerm {
  Complex phi;
  Complex chi;
};

/// The first `count` powers of v, once y = (constant + slope v) / (1 - pole v) is put into a
/// polynomial in y. It loses no digits where that maps the unit disk into itself.
std::vector<GoursatTerm> compose_with_fraction(std::span<const GoursatTerm> polynomial,
                                               Complex constant, Complex slope, Complex pole,
                                               std::size_t count);

}  // namespace peanut
