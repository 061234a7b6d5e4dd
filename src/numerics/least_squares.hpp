#pragma once

#include <vector>

#include "numerics/matrix.hpp"

namespace peanut {

/// Minimises |a x - b|^2 + damping^2 |x|^2 by blocked Householder QR, which stays accurate when
/// `a` is numerically singular. Every column count is a multiple of lane_block.
class LeastSquares {
 public:
  LeastSquares(const Matrix& a, double damping);

  /// Rows of `b` beyond those of `a` are ignored.
  [[nodiscard]] Matrix solve(const Matrix& b) const;

  /// For one right-hand side.
  [[nodiscard]] std::vector<double> solve(std::vector<double> b) const;

 private:
  /// The reflections of lane_block columns, as I + vectors^T mixing vectors.
  struct Panel {
    Matrix vectors;  // lane_block x height
    Matrix mixing;   // lane_block x lane_block
  };

  Panel factor_panel(std::size_t first, std::size_t height);
  static void reflect(const Panel& panel, double* block, std::size_t columns, std::size_t stride);

  std::size_t data_rows_;
  Matrix triangle_;
  std::vector<Panel> panels_;
};

}  // namespace peanut
