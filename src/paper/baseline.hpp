#pragma once

#include "stokes/field/field.hpp"

namespace peanut {

/// The paper's one-body or uncompressed two-body scheme, with point sources throughout.
/// Fills the counts and times of `report`.
std::shared_ptr<const detail::Field> solve_baseline(const std::shared_ptr<detail::Setup>& setup,
                                                    const std::shared_ptr<const Loading>& loading,
                                                    Report& report);

}  // namespace peanut
