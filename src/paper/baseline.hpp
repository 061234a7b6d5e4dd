#pragma once

#include "stokes/field/field.hpp"

namespace peanut::stokes::paper {

/// The paper's one-body or uncompressed two-body scheme, with point sources throughout. It has no
/// error control of its own, so the main method measures its error for the `report`.
std::shared_ptr<const Field> solve_baseline(const std::shared_ptr<const Geometry>& geometry,
                                            const Problem& problem, Report& report);

}  // namespace peanut::stokes::paper
