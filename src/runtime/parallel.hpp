#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <vector>

#include "peanut/runtime.hpp"

namespace peanut {

/// Calls task(k) for each k below `count`, on the calling thread and the rest of its team. The
/// exception of the lowest failing task is rethrown. Within a task, further tasks run in turn.
void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task);

/// Guards what the whole process shares. A fork waits for it, so no child finds it locked.
std::mutex& shared_guard();

/// The value that `make` gave the first time that any thread asked for this key. It is never freed,
/// so that threads may use it while the process exits.
template <class Key, class Make>
const auto& shared_value(const Key& key, const Make& make) {
  static std::map<Key, decltype(make())>* values = nullptr;
  const std::lock_guard lock(shared_guard());
  if (values == nullptr) values = new std::map<Key, decltype(make())>;
  const auto found = values->find(key);
  return (found != values->end() ? found : values->emplace(key, make()).first)->second;
}

/// Calls body(begin, end) on chunks of `grain`. The chunks do not depend on the number of threads,
/// so outcomes are reproducible.
template <class Body>
void parallel_chunks(std::size_t count, std::size_t grain, const Body& body) {
  const std::size_t chunks = (count + grain - 1) / grain;
  if (chunks <= 1) {
    if (count > 0) body(std::size_t{0}, count);
    return;
  }
  const auto task = [&](std::size_t chunk) {
    body(chunk * grain, std::min(count, (chunk + 1) * grain));
  };
  run_tasks(chunks, std::cref(task));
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
