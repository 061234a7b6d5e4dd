#pragma once

#include <span>

namespace peanut {

/// Factors that fall smoothly from 1 to 0, for the terms -1 to `width` of a series. The last two
/// are zero. A series with one singular point on its circle then converges fast away from it: to
/// about exp(-sharpness), at a distance of 2.4 sharpness / width. They live as long as the process.
std::span<const double> shared_taper(int width, int sharpness);

}  // namespace peanut
