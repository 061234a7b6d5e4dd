#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <mutex>
#include <vector>

namespace peanut {

/// Sets the calling thread's team size until the end of the scope. Zero keeps the default.
class ThreadScope {
 public:
  explicit ThreadScope(int threads) {
    if (threads > 0) omp_set_num_threads(threads);
  }
  ~ThreadScope() { omp_set_num_threads(previous_); }
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

 private:
  int previous_ = omp_get_max_threads();
};

/// Calls body(begin, end) on chunks of `grain`. The chunks do not depend on the number of threads,
/// and the exception of the lowest failing chunk is rethrown, so outcomes are reproducible.
template <class Body>
void parallel_chunks(std::size_t count, std::size_t grain, const Body& body) {
  const std::size_t chunks = (count + grain - 1) / grain;
  if (chunks <= 1) {
    if (count > 0) body(std::size_t{0}, count);
    return;
  }
  std::atomic<std::size_t> first_failed = chunks;
  std::exception_ptr failure;
  std::mutex guard;
#pragma omp parallel for schedule(dynamic)
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    if (chunk > first_failed.load(std::memory_order_relaxed)) continue;
    try {
      body(chunk * grain, std::min(count, (chunk + 1) * grain));
    } catch (...) {
      const std::lock_guard lock(guard);
      if (chunk < first_failed) {
        first_failed = chunk;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

template <class Body>
void parallel_for(std::size_t count, std::size_t grain, const Body& body) {
  parallel_chunks(count, grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
}

/// Calls body(i, found) for each index, and returns all it has added, in the order of the indices.
template <class Item, class Body>
std::vector<Item> parallel_collect(std::size_t count, std::size_t grain, const Body& body) {
  std::vector<std::vector<Item>> parts((count + grain - 1) / grain);
  parallel_for(count, grain, [&](std::size_t i) { body(i, parts[i / grain]); });
  std::vector<Item> items;
  for (const std::vector<Item>& part : parts) items.insert(items.end(), part.begin(), part.end());
  return items;
}

}  // namespace peanut
