#pragma once

#include <span>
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

  /// The two halves of a solve for one right-hand side: its coordinates in an orthonormal basis of
  /// the range, and the solution that has those coordinates.
  [[nodiscard]] std::vector<double> project(std::vector<double> b) const;
  [[nodiscard]] std::vector<double> solve_projected(std::span<const double> coordinates) const;

  [[nodiscard]] std::size_t columns() const { return triangle_.columns(); }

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
