#pragma once

#include "sweep/cases.hpp"

namespace peanut::sweep {

/// On the axis of every narrow gap and beside it, close to every surface, and in the open.
std::vector<Probe> probes_of(const Case& problem);

}  // namespace peanut::sweep
