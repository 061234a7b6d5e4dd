#pragma once

#include "arguments.hpp"

namespace peanut::cli {

/// Throws InputError if an output cannot be written, or is the same file as another, a side file
/// or an input.
void check_outputs(const Arguments& arguments);

}  // namespace peanut::cli
