#include "numerics/taper.hpp"

#include <vector>

#include "numerics/scalar.hpp"
#include "runtime/parallel.hpp"

namespace peanut {
namespace {

// The slope of the taper is the exponential of a semicircle, the window of FINUFFT (Barnett,
// Magland and af Klinteberg, 2019).
std::vector<double> make_taper(int width, int sharpness) {
  // Points off the circle see mostly the first terms, so those are kept whole.
  const double start = 0.12 * width;
  const double stop = width - 1;
  std::vector<double> factors(width + 2);
  double sum = 0;
  for (int term = width - 2; term >= -1; --term) {
    const double x = 2 * (term + 0.5 - start) / (stop - start) - 1;
    if (x > -1) sum += std::exp(sharpness * (std::sqrt(1 - x * x) - 1));
    factors[term + 1] = sum;
  }
  for (double& factor : factors) factor /= sum;
  return factors;
}

}  // namespace

std::span<const double> shared_taper(int width, int sharpness) {
  return shared_value(std::pair(width, sharpness), [&] { return make_taper(width, sharpness); });
}

}  // namespace peanut
