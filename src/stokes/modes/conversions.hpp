// SIMD changes of frame and of form for one circle's row.
#pragma once

#include "stokes/modes/modes.hpp"

namespace peanut::stokes {

/// The modes in a frame whose x axis points along the unit vector `axis`. `rotated` is no narrower,
/// and may be the same row.
void rotate_modes(ConstModes modes, Complex axis, Modes rotated);

/// The same for the first taper.size() - 2 terms. Modes 1 + k and 1 - k, which share the angular
/// harmonic k, are multiplied by taper[k + 1].
void rotate_tapered(ConstModes modes, Complex axis, std::span<const double> taper, Modes rotated);

/// Overwrites `series` with the outgoing flow of the modes.
void modes_to_outgoing(const double* modes, int width, double* series);

/// Adds a multiple of it, as far as the series reaches.
void add_to_outgoing(ConstModes modes, double factor, Series series);

/// Adds the boundary value of an incoming flow.
void add_incoming_to_modes(const double* series, int width, double* modes);

}  // namespace peanut::stokes
