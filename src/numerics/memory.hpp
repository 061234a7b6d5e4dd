#pragma once

namespace peanut {

/// Bytes this process may use: the least of physical memory, its cgroup and its address limit.
double memory_limit();

/// Throws TooLargeError, with the estimate, if `bytes` exceeds the limit.
void require_memory(double bytes, const char* what);

}  // namespace peanut
