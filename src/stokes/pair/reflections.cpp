// With t the accumulation radius, tau = (1 - t w) / (w - t) maps the outside of a disk to the unit
// disk, and its partner to |tau| = q = exp(-strip). The stream function times |tau + t|^2 is again
// biharmonic, -Im(conj(tau) f + chi), so each harmonic n reflects through chi_n and f_(n+1) alone.
#include "stokes/pair/reflections.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/pair/reflections.cpp"
#include <hwy/foreach_target.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
using namespace stokes;
namespace {

/// The rows that describe one side of every lane's pair.
enum ShapeRow { accumulation, disk_radius, disk_center, focus, echo_ratio, term_count };
/// A row of harmonics has chi and f, each even and then odd.
constexpr int chi_at = 0;
constexpr int f_at = 2 * lane_block;

/// Lanes past their own last term turn to zero, since denormal numbers are slow.
HWY_INLINE Vector until(Vector value, std::size_t term, Vector terms) {
  return hn::IfThenElseZero(all(static_cast<double>(term)) < terms, value);
}

/// Expands a side's outgoing modes in tau, in the scale that both sides share. A row of `modes` has
/// one slot, even and then odd.
void expand(const Matrix& shape, const Matrix& modes, int lane, Matrix& series) {
  const std::size_t slots = modes.rows() / 2;
  // A narrower side is padded with zeros, which need no work.
  std::size_t width = slots;
  const auto is_zero = [&](std::size_t row) {
    return std::all_of(modes[row], modes[row + 1], std::logical_not());
  };
  while (width > 4 && is_zero(width - 3) && is_zero(slots + width - 1)) --width;
  const Vector t = load(shape[accumulation] + lane);
  const Vector scale = load(shape[disk_radius] + lane) / t;
  // The four weights of w^-m in phi + t X and t phi + X, where X' = psi. Then one Taylor term of
  // (tau + t) w^-m.
  Matrix terms(width, std::size_t{5} * lanes);
  for (std::size_t m = 1; m + 1 < width; ++m) {
    const Vector order = all(static_cast<double>(m));
    for (int odd = 0; odd < 2; ++odd) {
      const int at = odd * lane_block + lane;
      const Vector phi = m + 2 < width ? load(modes[m] + at) : all(0.0);
      const Vector integral = (all(1.0 - 2 * odd) * load(modes[slots + m + 1] + at) -
                               (order - all(1.0)) * load(modes[m - 1] + at)) /
                              order;
      store(scale * hn::MulAdd(t, integral, phi), terms[m] + odd * lanes);
      store(scale * hn::MulAdd(t, phi, integral), terms[m] + (2 + odd) * lanes);
    }
  }
  for (std::size_t j = 0; j < series.rows(); ++j) {
    const Vector factor = until(t, j, load(shape[term_count] + lane));
    Vector term = j == 0 ? t : all(j == 1 ? 1.0 : 0.0);
    Vector before = j == 1 ? t : all(j == 2 ? 1.0 : 0.0);
    Vector sums[4] = {all(0.0), all(0.0), all(0.0), all(0.0)};
    double* row = terms[1];
    for (std::size_t m = 1; m + 1 < width; ++m, row += 5 * lanes) {
      const Vector earlier = load(row + 4 * lanes);
      term = hn::MulAdd(factor, term, hn::NegMulAdd(factor, earlier, before));
      before = earlier;
      store(term, row + 4 * lanes);
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) sums[k] = hn::MulAdd(term, load(row + k * lanes), sums[k]);
    }
    for (int k = 0; k < 4; ++k) store(sums[k], series[j] + k * lane_block + lane);
  }
}

/// Solves (I - R) x = R g for one harmonic, where R is one reflection with its sign.
class Echoes {
 public:
  HWY_INLINE Echoes(std::size_t harmonic, Vector slow, Vector fast) {
    const auto n = static_cast<double>(harmonic);
    // chi_1 is a rigid motion, which a free disk follows.
    const double felt = harmonic == 1 ? 0 : -1;
    const Vector rows[2][2] = {{all(felt * n) * slow, all(felt * (n + 1)) * fast},
                               {all(n - 1) * slow, all(n) * fast}};
    const Vector system[2][2] = {{all(1.0) - rows[0][0], hn::Neg(rows[0][1])},
                                 {hn::Neg(rows[1][0]), all(1.0) - rows[1][1]}};
    // Elimination, since Cramer's rule is not backward stable in a narrow gap.
    const auto swapped = hn::Abs(system[1][0]) > hn::Abs(system[0][0]);
    for (int i = 0; i < 2; ++i) {
      for (int j = 0; j < 2; ++j) {
        reflection_[i][j] = hn::IfThenElse(swapped, rows[1 - i][j], rows[i][j]);
        system_[i][j] = hn::IfThenElse(swapped, system[1 - i][j], system[i][j]);
      }
    }
    system_[1][0] = system_[1][0] / system_[0][0];
    system_[1][1] = all(1.0) / hn::NegMulAdd(system_[1][0], system_[0][1], system_[1][1]);
    system_[0][0] = all(1.0) / system_[0][0];
  }

  /// Takes and returns chi and f as the two parts.
  [[nodiscard]] HWY_INLINE Lanes solve(Lanes g) const {
    const Vector first = hn::MulAdd(reflection_[0][0], g.re, reflection_[0][1] * g.im);
    const Vector second = hn::MulAdd(reflection_[1][0], g.re, reflection_[1][1] * g.im);
    const Vector f = hn::NegMulAdd(system_[1][0], first, second) * system_[1][1];
    return {hn::NegMulAdd(system_[0][1], f, first) * system_[0][0], f};
  }

 private:
  Vector reflection_[2][2];
  Vector system_[2][2];
};

void reflect(const Matrix& shape, int lane, std::array<Matrix, 2>& series) {
  const Vector q = load(shape[echo_ratio] + lane);
  Vector slow = all(1.0);
  for (std::size_t n = 1; n + 1 < series[0].rows(); ++n, slow = slow * q) {
    slow = until(slow, n + 1, load(shape[term_count] + lane));
    const Vector fast = slow * q * q;
    const Echoes echoes[2] = {{n, hn::Neg(slow), hn::Neg(fast)}, {n, slow, fast}};
    for (int odd = 0; odd < 2; ++odd) {
      const int at = odd * lane_block + lane;
      double* const chi[2] = {series[0][n] + chi_at + at, series[1][n] + chi_at + at};
      double* const f[2] = {series[0][n + 1] + f_at + at, series[1][n + 1] + f_at + at};
      const Lanes sum = echoes[odd].solve(plus(load(chi[0], f[0]), load(chi[1], f[1])));
      const Lanes difference = echoes[1 - odd].solve(minus(load(chi[0], f[0]), load(chi[1], f[1])));
      store(times(plus(sum, difference), all(0.5)), chi[0], f[0]);
      store(times(minus(sum, difference), all(0.5)), chi[1], f[1]);
    }
  }
}

/// Divides out tau + t, the rigid motion at infinity, so that far flows keep their digits.
void divide(const Matrix& shape, int lane, Matrix& series, double* stresslets) {
  const Vector t = load(shape[accumulation] + lane);
  const Vector unscale = t / load(shape[disk_radius] + lane);
  for (int at = lane; at < 2 * lane_block; at += lane_block) {
    Vector quotients[4] = {all(0.0), all(0.0), all(0.0), all(0.0)};
    auto& [psi, phi, phi_twice, phi_thrice] = quotients;
    for (std::size_t j = series.rows(); j-- > 2;) {
      double* row = series[j] + at;
      const Vector chi = j + 1 == series.rows() ? all(0.0) : unscale * load(row + chi_at);
      const Vector f = unscale * load(row + f_at);
      phi = hn::NegMulAdd(t, phi + f, chi);
      psi = hn::NegMulAdd(t, psi + chi, f);
      phi_twice = hn::NegMulAdd(t, phi_twice, phi);
      phi_thrice = hn::NegMulAdd(t, phi_thrice, phi_twice);
      store(phi_twice, row);
      store(all(static_cast<double>(j - 1)) * phi, row + 2 * lane_block);
      store(all(static_cast<double>(j - 1)) * psi, row + 4 * lane_block);
    }
    store(phi_thrice, stresslets + at);
  }
}

void solve_kernel(const std::array<Matrix, 2>& shapes, const std::array<Matrix, 2>& modes,
                  std::array<Matrix, 2>& series, Matrix& stresslets) {
  for (int lane = 0; lane < lane_block; lane += lanes) {
    for (int side = 0; side < 2; ++side) expand(shapes[side], modes[side], lane, series[side]);
    reflect(shapes[0], lane, series);
    for (int side = 0; side < 2; ++side) divide(shapes[side], lane, series[side], stresslets[side]);
  }
}

/// The six series of one side at one point, summed so far.
struct PartialSums {
  Lanes inverse;  // 1 / (w - t)
  Lanes power;
  Lanes sums[6];
};

HWY_INLINE void add_terms(const double* row, std::size_t count, Lanes tau, PartialSums& partial) {
  Lanes power = partial.power;
  Lanes sums[6];
#pragma GCC unroll 6
  for (int k = 0; k < 6; ++k) sums[k] = partial.sums[k];
  for (; count > 0; --count, row += 6 * lane_block, power = times(power, tau)) {
#pragma GCC unroll 6
    for (int k = 0; k < 6; ++k) sums[k] = add_multiple(load(row + k * lane_block), power, sums[k]);
  }
  partial.power = power;
#pragma GCC unroll 6
  for (int k = 0; k < 6; ++k) partial.sums[k] = sums[k];
}

/// `scale` takes a length to the side's own frame.
HWY_INLINE void add_flow(const PartialSums& partial, Lanes w, double facing, Vector scale,
                         const std::array<Matrix*, 3>& flows, std::size_t point,
                         std::size_t column) {
  const auto add = [&](int part, Lanes value) HWY_ATTR {
    double* x = (*flows[part])[2 * point] + column;
    double* y = (*flows[part])[2 * point + 1] + column;
    store(plus(value, load(x, y)), x, y);
  };
  const auto turned = [](Lanes z) HWY_ATTR { return Lanes{hn::Neg(z.im), z.re}; };
  const Lanes squared = times(partial.inverse, partial.inverse);
  const auto phi = [&](int odd) HWY_ATTR { return times(partial.sums[odd], partial.inverse); };
  const auto rest = [&](int odd) HWY_ATTR {
    return conj(times(times_plus(conj(w), partial.sums[2 + odd], partial.sums[4 + odd]), squared));
  };
  add(0, times(plus(phi(0), rest(0)), all(facing)));
  add(1, times(turned(minus(phi(1), rest(1))), all(facing)));
  if (flows[2] == nullptr) return;
  add(2,
      times(times(plus(partial.sums[2], turned(partial.sums[3])), squared), scale * all(-facing)));
}

void flow_kernel(const Matrix& shape, const Matrix& series, double facing, const Matrix& points,
                 const std::array<Matrix*, 3>& flows, std::size_t column) {
  // A slab of terms stays in the first-level cache for a whole run of points.
  constexpr std::size_t slab = 40;
  constexpr std::size_t run = 12;
  for (int lane = 0; lane < lane_block; lane += lanes) {
    const Vector t = load(shape[accumulation] + lane);
    const Vector scale = all(facing) / load(shape[disk_radius] + lane);
    const Vector shell = all(-2.0) * t * load(shape[focus] + lane) * scale;  // 1 - t^2
    const auto own = [&](std::size_t k) HWY_ATTR {
      const double* x = points[k] + lane;
      return times(Lanes{load(x) - load(shape[disk_center] + lane), load(x + lane_block)}, scale);
    };
    for (std::size_t first = 0; first < points.rows(); first += run) {
      const std::size_t count = std::min(run, points.rows() - first);
      PartialSums partials[run];
      for (std::size_t k = 0; k < count; ++k) {
        // From the focus itself: the two sides cancel in the gap, and must see the same point.
        const double* x = points[first + k] + lane;
        const Lanes arm =
            times(Lanes{load(x) - load(shape[focus] + lane), load(x + lane_block)}, scale);
        partials[k].inverse = times(conj(arm), all(1.0) / (arm.re * arm.re + arm.im * arm.im));
        partials[k].power = all(Complex(1));
        for (Lanes& sum : partials[k].sums) sum = all(Complex());
      }
      for (std::size_t j = 2; j < series.rows(); j += slab) {
        const Vector alive = until(all(1.0), j, load(shape[term_count] + lane));
        for (std::size_t k = 0; k < count; ++k) {
          const Lanes step = times(partials[k].inverse, shell);
          add_terms(series[j] + lane, std::min(slab, series.rows() - j),
                    times(Lanes{step.re - t, step.im}, alive), partials[k]);
        }
      }
      for (std::size_t k = 0; k < count; ++k) {
        add_flow(partials[k], own(first + k), facing, scale, flows, first + k, column + lane);
      }
    }
  }
}

/// Returns the most terms that a lane needs.
std::size_t describe(std::span<const Bipolar> pairs, int side, double accuracy, Matrix& shape) {
  shape = Matrix(term_count + 1, lane_block, Uninitialized{});
  for (std::size_t lane = 0; lane < lane_block; ++lane) {
    const Bipolar& pair = pairs[std::min(lane, pairs.size() - 1)];
    shape[accumulation][lane] = pair.accumulation_radius(side);
    shape[disk_radius][lane] = pair.radius[side];
    shape[disk_center][lane] = pair.center[side];
    shape[focus][lane] = -Bipolar::facing(side) * pair.focus;
    shape[echo_ratio][lane] = std::exp(-pair.strip());
    shape[term_count][lane] = 6 + std::floor((9 - std::log(accuracy)) / pair.strip());
  }
  return static_cast<std::size_t>(*std::max_element(shape[term_count], shape[term_count + 1]));
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut::stokes {

HWY_EXPORT(describe);
HWY_EXPORT(solve_kernel);
HWY_EXPORT(flow_kernel);

Reflections::Reflections(std::span<const Bipolar> pairs, StridedView inputs, int width,
                         double accuracy)
    : stresslets_(2, std::size_t{2} * lane_block, Uninitialized{}) {
  const std::size_t half = std::size_t{2} * width;
  std::array<Matrix, 2> modes;
  for (int side = 0; side < 2; ++side) {
    const std::size_t terms = HWY_DYNAMIC_DISPATCH(describe)(pairs, side, accuracy, shapes_[side]);
    series_[side] = Matrix(terms, std::size_t{6} * lane_block, Uninitialized{});
    modes[side] = Matrix(half, std::size_t{2} * lane_block);
    for (std::size_t lane = 0; lane < pairs.size(); ++lane) {
      const double* even = inputs.data + lane * inputs.row + side * half * inputs.column;
      for (std::size_t slot = 0; slot < half; ++slot) {
        modes[side][slot][lane] = even[slot * inputs.column];
        modes[side][slot][lane_block + lane] = even[(2 * half + slot) * inputs.column];
      }
    }
  }
  HWY_DYNAMIC_DISPATCH(solve_kernel)(shapes_, modes, series_, stresslets_);
}

void Reflections::add_flows(const LanePoints& points, ParityFlows& flows, Matrix* slopes,
                            std::size_t first) const {
  const std::array targets{flows.data(), &flows[1], slopes};
  const auto kernel = HWY_DYNAMIC_DISPATCH(flow_kernel);
  for (int side = 0; side < 2; ++side) {
    kernel(shapes_[side], series_[side], Bipolar::facing(side), points.rows, targets, first);
  }
}

}  // namespace peanut::stokes
#endif
