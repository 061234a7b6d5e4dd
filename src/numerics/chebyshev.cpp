#include "numerics/chebyshev.hpp"

#include <cmath>

#include "numerics/least_squares.hpp"
#include "numerics/scalar.hpp"

namespace peanut {

ChebyshevPanel::ChebyshevPanel(Interval first, Interval second, int degree)
    : sides_{first, second}, degree_(degree) {
  const auto along = [](Interval side, double x) {
    return (side.low + side.high + (side.high - side.low) * x) / 2;
  };
  // The Padua points would otherwise lie on the edges, where the function may change its kind.
  constexpr double inset = 0.985;
  for (int i = 0; i <= degree; ++i) {
    if (is_flat())
      nodes_.push_back({along(first, std::cos(pi * (i + 0.5) / (degree + 1))), second.low});
    for (int j = i % 2; !is_flat() && j <= degree + 1; j += 2) {
      nodes_.push_back({along(first, inset * std::cos(pi * i / degree)),
                        along(second, inset * std::cos(pi * j / (degree + 1)))});
    }
  }
}

std::size_t ChebyshevPanel::count_up_to(int degree) const {
  const std::size_t count = std::min(degree, degree_) + 1;
  return is_flat() ? count : count * (count + 1) / 2;
}

std::vector<double> ChebyshevPanel::polynomials(Point point) const {
  std::array<std::vector<double>, 2> along;
  for (int axis = 0; axis < 2; ++axis) {
    const auto [low, high] = sides_[axis];
    std::vector<double>& t = along[axis];
    t = {1, low == high ? 0 : (2 * point[axis] - low - high) / (high - low)};
    for (int k = 2; k <= degree_; ++k) t.push_back(2 * t[1] * t[k - 1] - t[k - 2]);
  }
  std::vector<double> values;
  for (int total = 0; total <= degree_; ++total) {
    for (int j = 0; j <= (is_flat() ? 0 : total); ++j)
      values.push_back(along[0][total - j] * along[1][j]);
  }
  return values;
}

Matrix ChebyshevPanel::analysis() const {
  const std::size_t padded = round_up(static_cast<int>(nodes_.size()), lane_block);
  Matrix values(nodes_.size(), padded);
  Matrix identity(nodes_.size(), padded);
  for (std::size_t j = 0; j < nodes_.size(); ++j) {
    std::ranges::copy(polynomials(nodes_[j]), values[j]);
    identity[j][j] = 1;
  }
  // The damping only gives the padding columns a value.
  return LeastSquares(values, 1e-12).solve(identity);
}

}  // namespace peanut
