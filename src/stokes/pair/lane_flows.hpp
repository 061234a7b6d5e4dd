// The fine flows of lane_block pairs are found side by side, one to a SIMD lane.
#pragma once

#include <array>

#include "numerics/matrix.hpp"
#include "numerics/scalar.hpp"

namespace peanut::stokes {

/// Points in each lane's own pair frame. A row has an x for every lane, then a y.
struct LanePoints {
  explicit LanePoints(std::size_t count) : rows(count, std::size_t{2} * lane_block) {}

  [[nodiscard]] Complex at(std::size_t point, std::size_t lane) const {
    return {rows[point][lane], rows[point][lane_block + lane]};
  }
  void set(std::size_t point, std::size_t lane, Complex z) {
    rows[point][lane] = z.real();
    rows[point][lane_block + lane] = z.imag();
  }

  Matrix rows;
};

/// In a matrix of flows, rows 2k and 2k + 1 hold the x and y parts at point k, a case to a column.
inline Complex flow_value(const Matrix& flows, std::size_t point, std::size_t column) {
  return {flows[2 * point][column], flows[2 * point + 1][column]};
}

inline void add_flow_value(Matrix& flows, std::size_t point, std::size_t column, Complex value) {
  flows[2 * point][column] += value.real();
  flows[2 * point + 1][column] += value.imag();
}

/// The velocities that are even under reflection in the pair's axis, and those that are odd.
using ParityFlows = std::array<Matrix, 2>;

inline ParityFlows parity_flows(std::size_t points, std::size_t columns) {
  return {Matrix(2 * points, columns), Matrix(2 * points, columns)};
}

}  // namespace peanut::stokes
