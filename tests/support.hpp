#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "numerics/matrix.hpp"
#include "numerics/random.hpp"
#include "numerics/scalar.hpp"
#include "peanut/peanut.hpp"

namespace peanut {

inline Complex random_complex(Random& random) {
  return {random.signed_unit(), random.signed_unit()};
}

inline Matrix random_matrix(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  Random random(seed);
  Matrix matrix(rows, columns);
  for (double& value : matrix.flat()) value = random.signed_unit();
  return matrix;
}

/// Loads or motions.
template <class Row>
std::vector<Row> random_rows(std::size_t count, std::uint64_t seed) {
  Random random(seed);
  std::vector<Row> rows(count);
  for (Row& row : rows) row = {to_vec(random_complex(random)), random.signed_unit()};
  return rows;
}

/// The largest difference over the largest expected value. Not a number if any value is not.
inline double relative_error(std::span<const double> values, std::span<const double> expected) {
  double error = values.size() == expected.size() ? 0 : NAN;
  double scale = 0;
  for (std::size_t k = 0; k < std::min(values.size(), expected.size()); ++k) {
    if (!std::isnan(error) && !(std::abs(values[k] - expected[k]) <= error))
      error = std::abs(values[k] - expected[k]);
    scale = std::max(scale, std::abs(expected[k]));
  }
  return error / scale;
}

template <class Row>
std::vector<double> flattened(const std::vector<Row>& rows) {
  std::vector<double> values;
  for (const auto& [vector, scalar] : rows)
    values.insert(values.end(), {vector.x, vector.y, scalar});
  return values;
}

template <class Row>
double relative_error(const std::vector<Row>& rows, const std::vector<Row>& expected) {
  return relative_error(std::span<const double>(flattened(rows)),
                        std::span<const double>(flattened(expected)));
}

/// The rate at which loads work on motions.
inline double power(const std::vector<Load>& loads, const std::vector<Motion>& motions) {
  double sum = 0;
  for (std::size_t i = 0; i < loads.size(); ++i) {
    sum += dot(to_complex(loads[i].force), to_complex(motions[i].velocity)) +
           loads[i].torque * motions[i].angular_velocity;
  }
  return sum;
}

inline double largest_residual(const Solution& solution) {
  return std::ranges::max(solution.boundary_residuals());
}

/// The message of the InputError that `work` throws.
template <class Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

#define EXPECT_REFUSED(statement, words)                             \
  {                                                                  \
    const std::string message = refusal([&] { (void)(statement); }); \
    EXPECT_NE(message.find(words), std::string::npos) << message;    \
  }

}  // namespace peanut
