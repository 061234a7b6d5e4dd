#pragma once

#include <cstddef>

namespace peanut {

/// Aligned, uninitialised memory for std::free. Throws std::bad_alloc.
void* allocate_aligned(std::size_t bytes);

/// Bytes this process may use: the least of physical memory, its cgroup and its address limit.
double memory_limit();

/// Hands the allocator's free pages back to the system. Large arrays never reuse them.
void return_free_memory();

/// Has the whole process keep so many freed bytes for reuse, which spares the kernel from clearing
/// fresh pages for each vector.
void keep_free_memory(int bytes);

/// Throws TooLargeError, with the estimate, if `bytes` exceeds the limit.
void require_memory(double bytes, const char* what);

}  // namespace peanut
