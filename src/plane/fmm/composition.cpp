// Horner's rule: step m multiplies by the fraction, which is a recurrence along the powers n.
// Entries with the same m + n do not depend on each other, so the lanes run along those diagonals.
#include "plane/fmm/composition.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plane/fmm/composition.cpp"
#include <hwy/foreach_target.h>

#include "numerics/columns-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

void compose_kernel(std::span<const GoursatTerm> polynomial, Complex constant, Complex slope,
                    Complex pole, std::span<GoursatTerm> result) {
  const FlushedToZero scope;
  const int steps = static_cast<int>(polynomial.size());
  const int count = static_cast<int>(result.size());
  // Three diagonals of real and imaginary parts, by n, each after a margin of zeros.
  const std::size_t stride = round_up(count, lane_block) + 2 * lane_block;
  double* const scratch = thread_scratch<GoursatTerm>(6 * stride);
  const Lanes factors[3] = {all(constant), all(slope), all(pole)};
  for (Complex GoursatTerm::*part : {&GoursatTerm::phi, &GoursatTerm::chi}) {
    std::fill_n(scratch, 6 * stride, 0.0);
    double* diagonals[3] = {scratch + lane_block, scratch + 2 * stride + lane_block,
                            scratch + 4 * stride + lane_block};
    const auto at = [&](int age, int n)
                        HWY_ATTR { return load(diagonals[age] + n, diagonals[age] + stride + n); };
    for (int sum = 0; sum < steps + count - 1; ++sum) {
      std::rotate(diagonals, diagonals + 2, diagonals + 3);
      const int first = std::max(0, sum - steps + 1);
      for (int n = first / lanes * lanes; n <= std::min(sum, count - 1); n += lanes) {
        store(times_plus(factors[0], at(1, n),
                         times_plus(factors[1], at(2, n - 1), times(factors[2], at(1, n - 1)))),
              diagonals[0] + n, diagonals[0] + stride + n);
      }
      // A step's coefficient is multiplied by the denominator, so it enters at two powers.
      for (int n = 0; n < 2; ++n) {
        if (sum < n || sum - n >= steps) continue;
        const Complex added = polynomial[steps - 1 - sum + n].*part * (n == 0 ? 1.0 : -pole);
        diagonals[0][n] += added.real();
        diagonals[0][stride + n] += added.imag();
      }
      if (sum >= steps - 1)
        result[first].*part = {diagonals[0][first], diagonals[0][stride + first]};
    }
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(compose_kernel);

std::vector<GoursatTerm> compose_with_fraction(std::span<const GoursatTerm> polynomial,
                                               Complex constant, Complex slope, Complex pole,
                                               std::size_t count) {
  std::vector<GoursatTerm> result(count);
  HWY_DYNAMIC_DISPATCH(compose_kernel)(polynomial, constant, slope, pole, result);
  return result;
}

}  // namespace peanut
#endif
