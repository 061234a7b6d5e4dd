#pragma once

#include <map>
#include <string>

#include "numerics/scalar.hpp"
#include "peanut/peanut.hpp"

namespace peanut::sweep {

/// Every number that a solve gives, by name and in the user's units. Each is a vector, a traceless
/// tensor xx + i xy, or real. A reference may lack some names.
using Results = std::map<std::string, std::vector<Complex>>;

Results results_of_disks(std::span<const Motion> motions, std::span<const Load> loads,
                         std::span<const Stress> stresslets);
Results results_of(const Solution& solution);
Results results_of(const Flow& flow);
Results results_of(const Conduction& conduction);

}  // namespace peanut::sweep
