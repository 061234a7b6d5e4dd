#pragma once

#include "arguments.hpp"

namespace peanut::cli {

/// Throws InputError if an output cannot be written, or shares a path with another or with an
/// input.
void check_outputs(const Arguments& arguments);

}  // namespace peanut::cli
