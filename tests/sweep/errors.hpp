#pragma once

#include "sweep/cases.hpp"

namespace peanut::sweep {

/// The true errors of one solve, each in the measure of the tolerance. Zero where a check does not
/// apply.
struct Errors {
  Report report;
  /// Against a solve that is tighter by two digits, if that converges.
  double tighter = 0;
  double exact = 0;
  double reciprocity = 0;
  /// At nodes that the solve did not use.
  double residual = 0;
};

Errors measure_errors(const Case& problem);
/// For a cell's tensor, `reciprocity` is by Keller's duality.
Errors measure_conduction_errors(const Case& problem);

}  // namespace peanut::sweep
