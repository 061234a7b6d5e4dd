// The threads, interrupts and memory of the library's work.
#pragma once

#include <chrono>
#include <functional>

#include "peanut/export.hpp"

namespace peanut {

/// Sets the calling thread's team size until the end of the scope. Zero keeps that of an outer
/// scope, or else takes OMP_NUM_THREADS, or the cores that this process may use.
class PEANUT_API ThreadScope {
 public:
  explicit ThreadScope(int threads);
  ~ThreadScope();
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

 private:
  int previous_;
};

[[nodiscard]] PEANUT_API int team_size();

/// Until the end of the scope, long work on this thread calls `check` many times a second.
/// It throws to stop the work.
class PEANUT_API InterruptScope {
 public:
  static constexpr std::chrono::milliseconds interval{50};

  explicit InterruptScope(std::function<void()> check);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  friend void allow_interrupt();

  std::function<void()> check_;
  InterruptScope* outer_;
  std::chrono::steady_clock::time_point next_;
};

/// Has the whole process keep so many freed bytes for reuse, which spares the kernel from clearing
/// fresh pages for each vector.
PEANUT_API void keep_free_memory(int bytes);

}  // namespace peanut
