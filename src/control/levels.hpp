// The rungs of the ladder. Each equation says what orders they stand for.
#pragma once

#include <cstddef>

#include "numerics/scalar.hpp"

namespace peanut {

/// Below this, even the loosest tolerance is missed.
inline constexpr int lowest_level = 2;
/// Rounding ends the convergence well before this.
inline constexpr int highest_level = 13;

/// Fields are promised to the tolerance, but not below this; see docs/conventions.md.
inline constexpr double tightest_boundary_error = 1e-7;

/// The level at which a solve is expected to confirm the one below it.
int checking_level(double tolerance);

/// Those that serve within a GMRES cycle, whose result is then measured exactly, and the exact one.
enum class Product { rough, fine, firm, exact };
inline constexpr std::size_t product_kinds = static_cast<std::size_t>(Product::exact) + 1;

struct Approximation {
  Product product;
  Arithmetic arithmetic;
};

}  // namespace peanut
