#include "runtime/interrupt.hpp"

#include <utility>

namespace peanut {
namespace {

thread_local InterruptScope* innermost = nullptr;

}  // namespace

InterruptScope::InterruptScope(std::function<void()> check)
    : check_(std::move(check)),
      outer_(std::exchange(innermost, this)),
      next_(std::chrono::steady_clock::now() + interval) {}

InterruptScope::~InterruptScope() { innermost = outer_; }

void allow_interrupt() {
  InterruptScope* const scope = innermost;
  if (scope == nullptr || std::chrono::steady_clock::now() < scope->next_) return;
  scope->check_();
  scope->next_ = std::chrono::steady_clock::now() + InterruptScope::interval;
}

}  // namespace peanut
