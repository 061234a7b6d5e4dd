#pragma once

#include <span>
#include <vector>

#include "numerics/chebyshev.hpp"
#include "numerics/matrix.hpp"

namespace peanut::stokes::paper {

/// The operators of pairs with one ratio of radii, as a Chebyshev series in log(gap).
class InterpolatedOperator {
 public:
  /// Uses up `values`, which are compress_pair's operators at the panel's nodes.
  InterpolatedOperator(const ChebyshevPanel& panel, bool equal_disks, std::span<Matrix> values);

  /// Maps one of fine_flows.hpp's rows for each pair. `weights` has the panel's polynomials, pair
  /// by pair. `inputs` is overwritten, and `scratch` has its shape.
  void apply(std::span<const double> weights, Matrix& inputs, Matrix& scratch,
             Matrix& outputs) const;

 private:
  bool equal_disks_;
  std::vector<Matrix> terms_;
};

}  // namespace peanut::stokes::paper
