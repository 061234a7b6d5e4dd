#pragma once

#include <cstddef>

#include "peanut/runtime.hpp"

namespace peanut {

/// Aligned, uninitialised memory for std::free. Throws std::bad_alloc.
void* allocate_aligned(std::size_t bytes);

/// Bytes this process may use: the least of physical memory, its cgroup and its address limit.
double memory_limit();

/// Hands the allocator's free pages back to the system. Large arrays never reuse them.
void return_free_memory();

/// Throws TooLargeError, with the estimate, if `bytes` exceeds the limit.
void require_memory(double bytes, const char* what);

}  // namespace peanut
