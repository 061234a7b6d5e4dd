#pragma once

#include <string>

#include "control/error_estimate.hpp"

namespace peanut {

/// What ended a solve before it met its tolerance.
enum class Limit { none, fixed_order, highest_level, memory, iterations };

/// What a solve finds between the disks, and the value that its error counts against.
struct FieldWords {
  const char* field = "flow";
  const char* value = "speed";
};

/// Sentences that say what missed the tolerance, and why. `data_disk` is the disk, in input order,
/// whose functions are resolved worst.
std::string describe_shortfall(const ErrorEstimate& estimate, Limit limit, std::size_t data_disk,
                               FieldWords words = {});

}  // namespace peanut
