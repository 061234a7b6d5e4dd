#pragma once

#include <atomic>
#include <memory>

namespace peanut {

/// What the lambda `make` gave the first time. A static variable would hold a lock meanwhile, which
/// a forked child never sees released. The value is never freed, so that threads may use it while
/// the process exits.
template <class Make>
const auto& made_once(const Make& make) {
  using Value = decltype(make());
  static std::atomic<const Value*> kept = nullptr;
  const Value* value = kept.load(std::memory_order_acquire);
  if (value != nullptr) return *value;
  auto made = std::make_unique<const Value>(make());
  return kept.compare_exchange_strong(value, made.get()) ? *made.release() : *value;
}

}  // namespace peanut
