#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace peanut::sweep {

/// The cases of a family that are known not to converge at their own tolerance.
class KnownMisses {
 public:
  /// Reads the format that known_misses.txt explains.
  KnownMisses(const std::string& path, std::string_view family);

  /// Whether the list speaks for a seed.
  [[nodiscard]] bool covers(std::uint64_t seed) const;
  /// Whether a seed is listed with no more than these digits.
  [[nodiscard]] bool allows(std::uint64_t seed, int digits) const;

 private:
  /// From each first seed to the last.
  std::map<std::uint64_t, std::uint64_t> covered_;
  std::map<std::uint64_t, int> digits_;
};

}  // namespace peanut::sweep
