#pragma once

#include "paper/fit/fine_flows.hpp"
#include "paper/fit/peanut_fit.hpp"

namespace peanut::stokes::paper {

/// A pair's operator on the rows of fine_flows.hpp: the fine correction, fitted on the peanut by
/// the modes of both disks. It is block diagonal, with one block for each parity. For equal disks
/// the row instead holds the half sums and half differences of the sides, which gives four blocks.
/// They come stacked, as [input][output].
Matrix compress_pair(const Bipolar& pair, const PairSettings& settings);

}  // namespace peanut::stokes::paper
