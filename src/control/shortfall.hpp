#pragma once

#include "control/error_estimate.hpp"
#include "peanut/suspension.hpp"

namespace peanut {

/// What ended a solve before it met its tolerance.
enum class Limit { none, fixed_order, highest_level, memory, iterations };

/// What a solve finds between the particles, the value that its error counts against, and the data
/// that functions give, before the number of a particle.
struct FieldWords {
  const char* field = "field";
  const char* value = "value";
  const char* data = "data on particle";
};

/// Gives a report its verdict, and a last note that says what missed the tolerance, if anything.
void conclude(const ErrorEstimate& estimate, Limit limit, FieldWords words, Report& report);

}  // namespace peanut
