#pragma once

#include "stokes/field/field.hpp"

namespace peanut::detail {

/// The one door into the private parts of the public classes.
struct Access {
  /// Puts results in the user's order and units.
  static Solution solution(std::shared_ptr<const stokes::Field> field, Report report);
  static const stokes::Field& field(const Solution& solution) { return *solution.field_; }
};

}  // namespace peanut::detail
