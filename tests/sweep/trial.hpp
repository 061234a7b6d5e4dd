// One solve of the sweep, held against every reference that applies to it.
#pragma once

#include "sweep/measure.hpp"
#include "sweep/oracle.hpp"

namespace peanut::sweep {

/// In the order of the table's columns.
inline constexpr std::array<std::string_view, 8> references{
    /// A solve that is tighter by two digits, and the same for its field.
    "tighter", "tighter_field",
    /// The independent solvers.
    "oracle", "oracle_field", "exact",
    /// For a cell's conductivity, Keller's duality.
    "reciprocity",
    /// The velocities of the disks' surfaces.
    "surfaces",
    /// The pressure at points that differ by rounding.
    "continuity"};

struct Trial {
  /// With the verdict on the field.
  Report report;
  /// By each reference that applies. It has no error if the reference was not good enough to tell.
  std::map<std::string_view, std::optional<Error>> comparisons{};
};

/// What does not claim convergence is not compared. `oracle` may be null.
Trial try_case(const Case& problem, Oracle* oracle);

}  // namespace peanut::sweep
