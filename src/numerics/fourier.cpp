#include "numerics/fourier.hpp"

namespace peanut {

// Stockham's form of the fast transform, which needs no reordering.
void to_fourier_coefficients(std::vector<Complex>& values) {
  const std::size_t half = values.size() / 2;
  thread_local std::vector<Complex> roots;
  for (std::size_t k = roots.size() == half ? half : 0; k < half; ++k) {
    roots.resize(half);
    roots[k] = std::polar(1.0, -pi * static_cast<double>(k) / static_cast<double>(half));
  }
  std::vector<Complex> next(values.size());
  for (std::size_t stride = 1; stride <= half; stride *= 2) {
    for (std::size_t first = 0; first < half; first += stride) {
      for (std::size_t k = first; k < first + stride; ++k) {
        next[first + k] = (values[k] + values[half + k]) / 2.0;
        next[first + k + stride] = (values[k] - values[half + k]) * roots[first] / 2.0;
      }
    }
    values.swap(next);
  }
}

}  // namespace peanut
