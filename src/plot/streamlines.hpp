#pragma once

#include <span>
#include <vector>

#include "peanut/types.hpp"

namespace peanut::plot {

/// Curves along a velocity given at every pixel, about `spacing` pixels apart, each running with
/// the flow. Positions and velocities are in the pixels' own axes.
std::vector<std::vector<Vec2>> trace_streamlines(std::span<const Vec2> velocities, int width,
                                                 int height, int spacing);

}  // namespace peanut::plot
