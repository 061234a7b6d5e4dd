#pragma once

#include "io/read/formats.hpp"

namespace peanut::io {

/// Finds the plane of the disks, and takes positions, vectors and the cell into it.
Table into_plane(Reading reading, const ReadOptions& options);

}  // namespace peanut::io
