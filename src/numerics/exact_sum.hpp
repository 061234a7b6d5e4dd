#pragma once

#include <cmath>

namespace peanut {

/// A sum that keeps the rounding errors of its terms (Ogita, Rump and Oishi, 2005), so that it is
/// right even where they cancel to sixteen digits.
class ExactSum {
 public:
  void add(double term) {
    const double sum = high_ + term;
    const double added = sum - high_;
    low_ += (high_ - (sum - added)) + (term - added);
    high_ = sum;
  }

  void add_product(double a, double b) {
    // Stored, so that no compiler fuses it with the sum.
    const volatile double product = a * b;
    add(product);
    low_ += std::fma(a, b, -product);
  }

  void add_product(double a, double b, double c) {
    const double product = a * b;
    add_product(product, c);
    low_ += std::fma(a, b, -product) * c;
  }

  [[nodiscard]] double value() const { return high_ + low_; }

 private:
  double high_ = 0;
  double low_ = 0;
};

}  // namespace peanut
