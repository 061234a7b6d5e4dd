#pragma once

#include <initializer_list>

#include "numerics/random.hpp"
#include "numerics/scalar.hpp"

namespace peanut::sweep {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * (1 + random_.signed_unit()) / 2;
  }
  /// Evenly in the logarithm.
  double scale(double low, double high) { return std::exp(between(std::log(low), std::log(high))); }
  std::size_t below(std::size_t count) { return random_.next() % count; }
  bool chance(double share) { return between(0, 1) < share; }
  template <class Value>
  Value one_of(std::initializer_list<Value> values) {
    return values.begin()[below(values.size())];
  }
  Complex point() { return {between(-1, 1), between(-1, 1)}; }
  Complex direction() { return to_complex(random_.direction()); }

 private:
  Random random_;
};

}  // namespace peanut::sweep
