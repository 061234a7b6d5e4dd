#pragma once

#include <cmath>
#include <cstdint>

#include "peanut/types.hpp"

namespace peanut {

/// SplitMix64 (Steele, Lea and Flood, 2014). The standard distributions differ between libraries,
/// and these use only operations that IEEE 754 rounds exactly.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(seed) {
    state_ = next() ^ stream;
    state_ = next();
  }

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }

  /// In [-1, 1).
  double signed_unit() { return static_cast<double>(next() >> 11U) * 0x1p-52 - 1; }

  Vec2 direction() {
    for (;;) {
      const Vec2 v{signed_unit(), signed_unit()};
      const double size = std::sqrt(v.x * v.x + v.y * v.y);
      if (size > 0.1 && size <= 1) return {v.x / size, v.y / size};
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace peanut
