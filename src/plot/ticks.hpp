#pragma once

#include <string>
#include <vector>

namespace peanut::plot {

struct Ticks {
  struct Tick {
    double value;
    std::string label;
  };
  std::vector<Tick> marks;
  /// Such as "×10⁻⁶", if the labels leave out a power of ten.
  std::string factor;
};

/// At most about `most` multiples of 1, 2 or 5 times a power of ten.
Ticks round_ticks(double low, double high, int most);

/// Whole powers of ten, where the values are their exponents.
Ticks decade_ticks(double low, double high);

}  // namespace peanut::plot
