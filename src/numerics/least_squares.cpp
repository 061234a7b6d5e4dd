#include "numerics/least_squares.hpp"

#include <array>
#include <cmath>

#include "numerics/dense.hpp"
#include "runtime/interrupt.hpp"

namespace peanut {
namespace {

constexpr std::size_t panel_width = lane_block;

// The damping rows sit below the data. Those past a panel are still diagonal, so it skips them.
std::size_t padded_rows(std::size_t rows) {
  return (rows + lane_block - 1) / lane_block * lane_block;
}

}  // namespace

LeastSquares::LeastSquares(const Matrix& a, double damping)
    : data_rows_(a.rows()), triangle_(padded_rows(a.rows()) + a.columns(), a.columns()) {
  const std::size_t columns = a.columns();
  const std::size_t data_rows = padded_rows(a.rows());
  std::copy_n(a.data(), a.size(), triangle_.data());
  for (std::size_t j = 0; j < columns; ++j) triangle_[data_rows + j][j] = damping;
  for (std::size_t first = 0; first < columns; first += panel_width) {
    allow_interrupt();
    panels_.push_back(factor_panel(first, data_rows + panel_width));
    const std::size_t next = first + panel_width;
    reflect(panels_.back(), triangle_[first] + next, columns - next, columns);
  }
  Matrix upper(columns, columns, Uninitialized{});
  std::copy_n(triangle_.data(), upper.size(), upper.data());
  triangle_ = std::move(upper);
}

LeastSquares::Panel LeastSquares::factor_panel(std::size_t first, std::size_t height) {
  Panel panel{Matrix(panel_width, height, Uninitialized{}), Matrix(panel_width, panel_width)};
  Matrix& v = panel.vectors;
  for (std::size_t i = 0; i < height; ++i) {
    for (std::size_t j = 0; j < panel_width; ++j) v[j][i] = triangle_[first + i][first + j];
  }
  for (std::size_t j = 0; j < panel_width; ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      triangle_[first + i][first + j] = v[j][i];
      v[j][i] = 0;
    }
    const double diagonal = -std::copysign(std::sqrt(dot_product(v[j], v[j], height)), v[j][j]);
    triangle_[first + j][first + j] = diagonal;
    v[j][j] -= diagonal;
    const double weight = -1 / (diagonal * v[j][j]);
    for (std::size_t k = j + 1; k < panel_width; ++k) {
      add_scaled(-weight * dot_product(v[j], v[k], height), v[j], v[k], height);
    }
    for (std::size_t k = 0; k < j; ++k) {
      add_scaled(-weight * dot_product(v[j], v[k], height), panel.mixing[k], panel.mixing[j],
                 panel_width);
    }
    panel.mixing[j][j] = -weight;
  }
  return panel;
}

void LeastSquares::reflect(const Panel& panel, double* block, std::size_t columns,
                           std::size_t stride) {
  const std::size_t height = panel.vectors.columns();
  Matrix projection(panel_width, columns);
  multiply_add(panel_width, columns, height, {panel.vectors.data(), height}, block, stride,
               projection.data(), columns);
  multiply_add(height, columns, panel_width, {panel.vectors.data(), 1, height},
               multiply(panel.mixing, projection).data(), columns, block, stride);
}

std::vector<double> LeastSquares::project(std::vector<double> b) const {
  b.resize(padded_rows(data_rows_) + triangle_.rows());
  for (std::size_t k = 0; k < panels_.size(); ++k) {
    const Matrix& vectors = panels_[k].vectors;
    double* part = &b[k * panel_width];
    std::array<double, panel_width> projection{};
    for (std::size_t j = 0; j < panel_width; ++j)
      projection[j] = dot_product(vectors[j], part, vectors.columns());
    for (std::size_t j = 0; j < panel_width; ++j) {
      add_scaled(dot_product(panels_[k].mixing[j], projection.data(), panel_width), vectors[j],
                 part, vectors.columns());
    }
  }
  b.resize(columns());
  return b;
}

std::vector<double> LeastSquares::solve_projected(std::span<const double> coordinates) const {
  // Unsolved entries of x are zero, so whole vectors of a row can be used.
  std::vector<double> x(triangle_.columns());
  for (std::size_t i = x.size(); i-- > 0;) {
    const std::size_t first = i / panel_width * panel_width;
    x[i] = (coordinates[i] - dot_product(triangle_[i] + first, &x[first], x.size() - first)) /
           triangle_[i][i];
  }
  return x;
}

Matrix LeastSquares::solve(const Matrix& b) const {
  const std::size_t unknowns = triangle_.columns();
  const std::size_t columns = b.columns();
  Matrix work(padded_rows(data_rows_) + unknowns, columns);
  std::copy_n(b.data(), data_rows_ * columns, work.data());
  for (std::size_t k = 0; k < panels_.size(); ++k) {
    reflect(panels_[k], work[k * panel_width], columns, columns);
  }
  Matrix x(unknowns, columns, Uninitialized{});
  // Rows of `work` hold -x once solved, so that the products below can add.
  for (std::size_t end = unknowns; end > 0; end -= panel_width) {
    const std::size_t first = end - panel_width;
    multiply_add(panel_width, columns, unknowns - end, {triangle_[first] + end, unknowns},
                 work[end], columns, work[first], columns);
    for (std::size_t i = end; i-- > first;) {
      for (std::size_t k = i + 1; k < end; ++k) {
        add_scaled(triangle_[i][k], work[k], work[i], columns);
      }
      const double inverse = 1 / triangle_[i][i];
      for (std::size_t j = 0; j < columns; ++j) {
        x[i][j] = work[i][j] * inverse;
        work[i][j] = -x[i][j];
      }
    }
  }
  return x;
}

}  // namespace peanut
