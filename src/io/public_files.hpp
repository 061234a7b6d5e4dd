#pragma once

#include "io/read/read.hpp"
#include "peanut/files.hpp"

namespace peanut::io {

ReadOptions read_options(const FileOptions& options);

/// A table's loads, motions, held flags and squirmers. `fallback` stands in for absent loads.
Problem problem_in(const Table& table, const Load& fallback = {});

/// Leaves the applied part of the loads in a frame of a run.
void leave_applied_loads(const Table& table, std::span<Load> loads);

}  // namespace peanut::io
