#pragma once

#include <cstdint>
#include <string_view>

namespace peanut {

/// FNV-1a, which can be continued as a file grows. It finds damage, not forgery.
struct Digest {
  std::uint64_t hash = 0xcbf29ce484222325U;
  std::uint64_t bytes = 0;

  void add(std::string_view text) {
    for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3U;
    bytes += text.size();
  }
  bool operator==(const Digest&) const = default;
};

}  // namespace peanut
