#pragma once

#include "control/error_estimate.hpp"
#include "peanut/suspension.hpp"

namespace peanut {

/// What ended a solve before it met its tolerance.
enum class Limit { none, fixed_order, highest_level, memory, iterations };

/// What a solve finds between the disks, and the value that its error counts against.
struct FieldWords {
  const char* field = "flow";
  const char* value = "speed";
};

/// Gives a report its verdict, and a last note that says what missed the tolerance, if anything.
void conclude(const ErrorEstimate& estimate, Limit limit, FieldWords words, Report& report);

}  // namespace peanut
