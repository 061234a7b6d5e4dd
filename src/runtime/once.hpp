#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>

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

/// A member that the first thread to need it makes.
template <class Value>
class Lazy {
 public:
  template <class Make>
  const Value& get(const Make& make) const {
    const std::lock_guard lock(guard_);
    return value_ ? *value_ : value_.emplace(make());
  }

 private:
  mutable std::mutex guard_;
  mutable std::optional<Value> value_;
};

}  // namespace peanut
