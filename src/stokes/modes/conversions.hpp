// SIMD changes of frame and of form for one circle's row.
#pragma once

#include "stokes/modes/modes.hpp"

namespace peanut {

/// The modes in a frame whose x axis points along the unit vector `axis`. May work in place.
void rotate_modes(const double* modes, int width, Complex axis, double* rotated);

/// Overwrites `series` with the outgoing flow of the modes.
void modes_to_outgoing(const double* modes, int width, double* series);

/// Adds the boundary value of an incoming flow.
void add_incoming_to_modes(const double* series, int width, double* modes);

}  // namespace peanut
