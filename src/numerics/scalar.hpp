#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numbers>
#include <span>

#include "peanut/types.hpp"

namespace peanut {

/// Of a particle, a pair or a node of a tree.
using Index = std::uint32_t;

/// Points and vectors of the plane.
using Complex = std::complex<double>;

/// Single precision serves products that need only a few digits, on numbers of order one.
enum class Arithmetic { single, full };

inline constexpr double pi = std::numbers::pi;
inline constexpr Complex unit_i{0, 1};

inline Complex to_complex(Vec2 v) { return {v.x, v.y}; }
inline Vec2 to_vec(Complex z) { return {z.real(), z.imag()}; }
inline double square(double x) { return x * x; }
/// Faster than std::abs, for values already scaled to avoid overflow.
inline double length(Complex z) { return std::sqrt(square(z.real()) + square(z.imag())); }
inline double length_squared(Complex z) { return square(z.real()) + square(z.imag()); }
inline double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }
inline double cross(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }
inline Complex applied(const Gradient& g, Complex z) {
  return {g.xx * z.real() + g.xy * z.imag(), g.yx * z.real() + g.yy * z.imag()};
}
inline bool is_finite(Vec2 v) { return std::isfinite(v.x) && std::isfinite(v.y); }
/// A running maximum of errors. Unlike std::max, it lets no NaN pass for a small one.
inline void raise_to(double& largest, double value) {
  largest = std::isnan(value) ? HUGE_VAL : std::max(largest, value);
}
inline double largest_size(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) raise_to(largest, std::abs(value));
  return largest;
}
inline int round_up(int n, int multiple) { return (n + multiple - 1) / multiple * multiple; }

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace peanut
