#pragma once

#include <array>
#include <vector>

#include "numerics/matrix.hpp"

namespace peanut {

struct Interval {
  double low = 0;
  double high = 0;
};

/// Interpolation by Chebyshev polynomials up to a total degree: on an interval at the Chebyshev
/// points, or on a rectangle at the Padua points, which are half as many as a tensor grid's.
class ChebyshevPanel {
 public:
  using Point = std::array<double, 2>;

  /// An empty `second` interval makes the panel one-dimensional.
  ChebyshevPanel(Interval first, Interval second, int degree);

  /// As many as there are polynomials.
  [[nodiscard]] const std::vector<Point>& nodes() const { return nodes_; }
  /// The number of polynomials up to a total degree. Lower degrees come first.
  [[nodiscard]] std::size_t count_up_to(int degree) const;
  [[nodiscard]] std::vector<double> polynomials(Point point) const;
  /// Entry (k, j) is the weight of the value at node j in the coefficient of polynomial k.
  [[nodiscard]] Matrix analysis() const;

 private:
  [[nodiscard]] bool is_flat() const { return sides_[1].low == sides_[1].high; }

  std::array<Interval, 2> sides_;
  int degree_;
  std::vector<Point> nodes_;
};

}  // namespace peanut
