// Lets a caller stop long work, wherever it is.
#pragma once

#include <chrono>
#include <functional>

namespace peanut {

/// Until the end of the scope, long work on this thread calls `check` many times a second.
/// It throws to stop the work.
class InterruptScope {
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

/// For long loops that are not parallel. It takes about as long as reading the clock.
void allow_interrupt();

}  // namespace peanut
