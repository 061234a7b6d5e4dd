#pragma once

#include <vector>

#include "numerics/scalar.hpp"

namespace peanut {

/// Turns values at equally spaced angles from zero into Fourier coefficients, with mode -n at the
/// n-th place from the end. Their number is a power of two.
void to_fourier_coefficients(std::vector<Complex>& values);

}  // namespace peanut
