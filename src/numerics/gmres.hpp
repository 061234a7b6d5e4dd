#pragma once

#include <functional>
#include <span>

namespace peanut {

/// Replaces a vector by its product. It is always the one that gmres() was given.
using LinearMap = std::function<void(std::span<double>)>;

struct GmresOptions {
  double reduction = 1e-6;
  int max_iterations = 100;
  /// Of each number in the basis: 2, 4 or 8. Their rounding limits the reduction.
  int basis_bytes = 8;
  /// Told the iteration count and the reduction so far. Returns false to stop.
  std::function<bool(int, double)> keep_going{};
};

struct GmresResult {
  int iterations = 0;
  double reduction = 1;
  /// By GmresOptions::keep_going.
  bool given_up = false;
};

/// Euclidean norm, with the same bits for any number of threads.
double norm(std::span<const double> vector);

/// One unrestarted cycle from a zero guess. `vector` holds the right-hand side on entry and the
/// solution on return; its length is a multiple of lane_block.
GmresResult gmres(const LinearMap& map, std::span<double> vector, const GmresOptions& options);

}  // namespace peanut
