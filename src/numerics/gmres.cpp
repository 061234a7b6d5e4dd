#include "numerics/gmres.hpp"

#include <cmath>
#include <numeric>
#include <vector>

#include "numerics/dense.hpp"

namespace peanut {
namespace {

// A slice of the working vector stays in the first-level cache while the basis streams past.
constexpr std::size_t slice = 2048;
constexpr std::size_t slices_per_task = 2;

template <class Body>
void for_each_slice(std::size_t size, const Body& body) {
  parallel_for((size + slice - 1) / slice, slices_per_task,
               [&](std::size_t k) { body(k, k * slice, std::min(slice, size - k * slice)); });
}

template <class Real>
class KrylovBasis {
 public:
  /// Scales `vector` and appends it. `vector` is left equal to what was stored.
  void append(std::span<double> vector, double factor) {
    Real* stored = vectors_.emplace_back(1, vector.size(), Uninitialized{}).data();
    std::vector<double>& steps = steps_.emplace_back((vector.size() + slice - 1) / slice, 1.0);
    for_each_slice(vector.size(), [&](std::size_t k, std::size_t begin, std::size_t count) {
      if constexpr (std::is_integral_v<Real>) {
        steps[k] = quantize(factor, &vector[begin], stored + begin, count);
      } else {
        for (std::size_t i = begin; i < begin + count; ++i) {
          stored[i] = static_cast<Real>(vector[i] * factor);
          vector[i] = stored[i];
        }
      }
    });
  }

  [[nodiscard]] std::vector<double> project(std::span<const double> vector) const {
    Matrix partial((vector.size() + slice - 1) / slice, vectors_.size(), Uninitialized{});
    for_each_slice(vector.size(), [&](std::size_t k, std::size_t begin, std::size_t count) {
      for (std::size_t j = 0; j < vectors_.size(); ++j) {
        partial[k][j] =
            steps_[j][k] * dot_product(vectors_[j].data() + begin, &vector[begin], count);
      }
    });
    std::vector<double> sums(vectors_.size());
    for (std::size_t k = 0; k < partial.rows(); ++k) {
      for (std::size_t j = 0; j < sums.size(); ++j) sums[j] += partial[k][j];
    }
    return sums;
  }

  void add_to(std::span<double> vector, std::span<const double> weights, double sign) const {
    for_each_slice(vector.size(), [&](std::size_t k, std::size_t begin, std::size_t count) {
      for (std::size_t j = 0; j < weights.size(); ++j) {
        add_scaled(sign * weights[j] * steps_[j][k], vectors_[j].data() + begin, &vector[begin],
                   count);
      }
    });
  }

  /// Classical Gram-Schmidt, repeated only after heavy cancellation. Returns the Hessenberg column.
  [[nodiscard]] std::vector<double> orthogonalize(std::span<double> vector, double guard) const {
    std::vector<double> column = project(vector);
    add_to(vector, column, -1);
    double rest = norm(vector);
    const double removed = std::inner_product(column.begin(), column.end(), column.begin(), 0.0);
    if (rest * rest < guard * guard * removed) {
      const std::vector<double> again = project(vector);
      add_to(vector, again, -1);
      for (std::size_t j = 0; j < column.size(); ++j) column[j] += again[j];
      rest = norm(vector);
    }
    column.push_back(rest);
    return column;
  }

 private:
  std::vector<Rows<Real>> vectors_;
  /// What a stored 1 stands for, in each slice of each vector.
  std::vector<std::vector<double>> steps_;
};

/// The Hessenberg least-squares problem, kept triangular by Givens rotations.
class Projected {
 public:
  /// Returns the residual of a unit right-hand side.
  double append(std::vector<double> column) {
    const std::size_t last = columns_.size();
    for (std::size_t j = 0; j < last; ++j) rotate(j, column[j], column[j + 1]);
    const double radius = std::hypot(column[last], column[last + 1]);
    if (!(radius > 0)) return std::abs(rhs_.back());
    rotations_.emplace_back(column[last] / radius, column[last + 1] / radius);
    column[last] = radius;
    columns_.push_back(std::move(column));
    rhs_.push_back(0);
    rotate(last, rhs_[last], rhs_[last + 1]);
    return std::abs(rhs_.back());
  }

  [[nodiscard]] std::vector<double> solve() const {
    std::vector<double> x(rhs_.begin(), rhs_.end() - 1);
    for (std::size_t j = x.size(); j-- > 0;) {
      x[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) x[i] -= columns_[j][i] * x[j];
    }
    return x;
  }

 private:
  void rotate(std::size_t j, double& a, double& b) const {
    const auto [cosine, sine] = rotations_[j];
    const double turned = cosine * a + sine * b;
    b = cosine * b - sine * a;
    a = turned;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<std::pair<double, double>> rotations_;
  std::vector<double> rhs_{1.0};
};

template <class Real>
GmresResult run(const LinearMap& map, std::span<double> vector, const GmresOptions& options) {
  const double scale = norm(vector);
  if (!(scale > 0)) return {0, scale};
  KrylovBasis<Real> basis;
  Projected projected;
  GmresResult result;
  const double guard = sizeof(Real) < sizeof(double) ? 0.02 : 0.5;
  double size = scale;
  while (result.iterations < options.max_iterations && result.reduction > options.reduction &&
         size > 0) {
    basis.append(vector, 1 / size);
    map(vector);
    std::vector<double> column = basis.orthogonalize(vector, guard);
    size = column.back();
    result.reduction = projected.append(std::move(column));
    ++result.iterations;
    result.given_up =
        options.keep_going && !options.keep_going(result.iterations, result.reduction);
    if (result.given_up) break;
  }
  for_each_slice(vector.size(), [&](std::size_t, std::size_t begin, std::size_t count) {
    std::fill_n(&vector[begin], count, 0.0);
  });
  basis.add_to(vector, projected.solve(), scale);
  return result;
}

}  // namespace

double norm(std::span<const double> vector) {
  std::vector<double> partial((vector.size() + slice - 1) / slice);
  for_each_slice(vector.size(), [&](std::size_t k, std::size_t begin, std::size_t count) {
    partial[k] = dot_product(&vector[begin], &vector[begin], count);
  });
  return std::sqrt(std::accumulate(partial.begin(), partial.end(), 0.0));
}

GmresResult gmres(const LinearMap& map, std::span<double> vector, const GmresOptions& options) {
  const auto run_with = options.basis_bytes == 2   ? run<std::int16_t>
                        : options.basis_bytes == 4 ? run<float>
                                                   : run<double>;
  return run_with(map, vector, options);
}

}  // namespace peanut
