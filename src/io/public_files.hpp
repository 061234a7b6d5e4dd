#pragma once

#include "io/read/read.hpp"
#include "peanut/files.hpp"

namespace peanut::io {

ReadOptions read_options(const FileOptions& options);

/// A table's loads, motions, held flags and squirmers. `fallback` stands in for absent loads.
Problem problem_in(const Table& table, const Load& fallback = {});

}  // namespace peanut::io
