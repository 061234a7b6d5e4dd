#pragma once

#include "io/read/read.hpp"

namespace peanut::io {

/// Makes columns of the spare cells that the options ask for, and frees the rest.
void take_optional_columns(Table& table, const ReadOptions& options);

}  // namespace peanut::io
