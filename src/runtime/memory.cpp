#include "runtime/memory.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <new>

#include "peanut/errors.hpp"
#include "runtime/cgroup.hpp"
#include "runtime/once.hpp"

#include <cstdlib>

#include <algorithm>

namespace peanut {

void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  const std::size_t alignment = bytes >= huge_page ? huge_page : cache_line;
  void* memory = nullptr;
  if (posix_memalign(&memory, alignment, std::max(bytes, cache_line)) != 0) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Page faults on fresh vectors otherwise cost as much as the arithmetic on them.
  if (alignment == huge_page) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

double memory_limit() {
  const double shared = made_once([] {
    return std::min(
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)),
        read_group_limits().bytes);
  });
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) != 0 || address_space.rlim_cur == RLIM_INFINITY)
    return shared;
  return std::min(shared, static_cast<double>(address_space.rlim_cur));
}

void keep_free_memory([[maybe_unused]] int bytes) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, bytes);
#endif
}

void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void require_memory(double bytes, const char* what) {
  constexpr double gib = 1024.0 * 1024.0 * 1024.0;
  if (bytes > memory_limit()) {
    throw TooLargeError(fmt::format("{} needs about {:.3g} GiB of memory, and {:.3g} GiB is here",
                                    what, bytes / gib, memory_limit() / gib));
  }
}

}  // namespace peanut
