// One side of a pair in each SIMD lane. Included once for each instruction set.
//
// In the side's own frame, angular harmonic k has the modes p = g_(1+k) and conj(q) = g_(1-k). Its
// stream function has the amplitude A = (q + p) / k, and the radial derivative less the function
// has D = q - p - A. Real parts are even in the pair's axis, and imaginary parts odd. The bipolar
// harmonics 0 and 1 are sums of A and D times t^(k-1), t the accumulation radius, and 1, k or k^2.
#if defined(PEANUT_SIDES) == defined(HWY_TARGET_TOGGLE)
#ifdef PEANUT_SIDES
#undef PEANUT_SIDES
#else
#define PEANUT_SIDES
#endif

#include "numerics/columns-inl.hpp"
#include "stokes/pair/frame.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
using namespace stokes;

/// q and p of a harmonic, A and D, or the modes g_-m and g_m of one slot.
template <class V>
struct Twin {
  ComplexLanes<V> first;
  ComplexLanes<V> second;
};

template <class V>
struct SideLanes {
  /// frame(k) and side(k) are those of lane k.
  template <class Frame, class Side>
  HWY_INLINE SideLanes(const Frame& frame, const Side& side) {
    const auto of_shape = [&](const auto& value) HWY_ATTR {
      return from_lanes<V>([&](int k) HWY_ATTR { return value(frame(k).shape(), side(k)); });
    };
    const V focus = of_shape([](const Bipolar& pair, int) { return pair.focus; });
    const V own = of_shape([](const Bipolar& pair, int s) { return pair.radius[s]; });
    const V center = of_shape([](const Bipolar& pair, int s) { return std::abs(pair.center[s]); });
    axis = complex_from_lanes<V>([&](int k) HWY_ATTR { return frame(k).axis(side(k)); });
    radius = own * from_lanes<V>([&](int k) HWY_ATTR { return frame(k).unit(); });
    const V inverse = splat<V>(1) / own;
    sinh = focus * inverse;
    cosh = center * inverse;
    t = own / (center + focus);
    shell = (t + t) * sinh;
    echo = of_shape([](const Bipolar& pair, int) { return pair.sinh_strip() / 2; }) /
           of_shape([](const Bipolar& pair, int) { return pair.cosh_strip(); });
  }

  ComplexLanes<V> axis;
  V radius;
  V sinh;  // of the depth
  V cosh;
  V t;
  V shell;  // 1 - t^2
  V echo;   // what the reflections of harmonic 1 pass on: half the tanh of the strip
};

/// Fills `count` slots and two of zeros. Lane k takes the first terms(k) of row(k).
template <class V, class Row, class Terms>
HWY_INLINE void load_slots(const Row& row, const Terms& terms, int count, Twin<V>* slots) {
  for (int first = 0; first < count; first += lane_block) {
    const double* starts[lanes_of<V>];
    std::ptrdiff_t widths[lanes_of<V>];
#pragma GCC unroll 8
    for (int k = 0; k < lanes_of<V>; ++k) {
      const bool within = first < terms(k);
      starts[k] = within ? row(k).row + first : no_entries;
      widths[k] = within ? row(k).width : 0;
    }
    for (int m = 0; m < lane_block; m += 4) {
      V parts[4][4];
#pragma GCC unroll 4
      for (int quarter = 0; quarter < 4; ++quarter)
        load_columns([&](int k) HWY_ATTR { return starts[k] + quarter * widths[k] + m; },
                     parts[quarter]);
#pragma GCC unroll 4
      for (int j = 0; j < 4; ++j)
        slots[first + m + j] = {{parts[0][j], parts[2][j]}, {parts[1][j], parts[3][j]}};
    }
  }
  slots[count] = slots[count + 1] = {zero_lanes<V>(), zero_lanes<V>()};
  slots[0].first = zero_lanes<V>();  // a rigid slot
}

/// Calls visit(quarter, v) with four slots as four vectors for each quarter of a row.
template <class V, class Visit>
HWY_INLINE void for_each_quarter(const Twin<V>* slots, const Visit& visit) {
  V parts[4][4];
#pragma GCC unroll 4
  for (int j = 0; j < 4; ++j) {
    parts[0][j] = slots[j].first.re;
    parts[1][j] = slots[j].second.re;
    parts[2][j] = slots[j].first.im;
    parts[3][j] = slots[j].second.im;
  }
#pragma GCC unroll 4
  for (int quarter = 0; quarter < 4; ++quarter) visit(quarter, parts[quarter]);
}

/// What a side's modes mean to its gap, from their flow at the focus.
template <class V>
class FocusSums {
 public:
  using Z = ComplexLanes<V>;

  /// Turns the first `count` slots into q and p in the side's frame, and calls
  /// visit(k - 1, {q, p}, {A, D}) for each.
  template <class Visit>
  HWY_INLINE FocusSums(const SideLanes<V>& side, const Twin<V>* slots, int count,
                       const Visit& visit) {
    Z turn = side.axis;
    V power = splat<V>(1);
    V k = power;
    for (int j = 0; j < count; ++j) {
      const Z q = times_conj(turn, slots[j].first);
      const Z p = times(slots[j + 2].second, turn);
      const Z a = times(plus(q, p), splat<V>(1.0 / (j + 1)));
      const Z d = minus(minus(q, p), a);
      const V once = power * k;
      a0_ = hn::MulAdd(power, a.im, a0_);
      d0_ = hn::MulAdd(power, d.im, d0_);
      a1_ = add_multiple(once, a, a1_);
      d1_ = add_multiple(once, d, d1_);
      a2_ = add_multiple(once * k, a, a2_);
      visit(j, Twin<V>{q, p}, Twin<V>{a, d});
      turn = times(turn, side.axis);
      power = power * side.t;
      k = k + splat<V>(1);
    }
  }

  /// Their share in the bipolar harmonic 1 that no rigid motion has, in the side's own frame.
  [[nodiscard]] HWY_INLINE Z first_harmonic() const { return d1_; }

  /// Calls take(k, motion) with the rigid motion, about the centre, that strains the gap as the
  /// modes do.
  template <class Take>
  HWY_INLINE void motions(const SideLanes<V>& side, int count, const Take& take) const {
    const V half_shell = side.shell * splat<V>(0.5);
    const V rest = splat<V>(2) - side.shell;
    const V even = a1_.re + half_shell * (a2_.re - a1_.re) + side.echo * side.shell * d1_.re;
    const V odd = a2_.im - half_shell * (a2_.im - a1_.im) + side.echo * rest * d1_.im;
    const V mean = side.t * (a0_ + (side.shell * a1_.im - odd - odd) / rest);
    const V slope = side.t * d0_;
    const Z linear = times(Z{even, hn::Neg(odd)}, side.axis);
    const Spilled<V> x(linear.re);
    const Spilled<V> y(linear.im);
    const Spilled<V> spin(hn::Neg(mean + slope) / side.radius);
    const Spilled<V> stream((mean - slope) * splat<V>(0.5) * side.radius);
    for (int k = 0; k < count; ++k) take(k, RigidMotion{{x[k], y[k]}, spin[k], stream[k]});
  }

 private:
  V a0_ = splat<V>(0);
  V d0_ = splat<V>(0);
  Z a1_ = zero_lanes<V>();
  Z a2_ = zero_lanes<V>();
  Z d1_ = zero_lanes<V>();
};

/// The transpose, by reciprocity: the force-free outgoing modes of a lubrication flow that puts a
/// load on the side.
template <class V>
class FocusSources {
 public:
  using Z = ComplexLanes<V>;

  /// load(k) is in the frame of the disks.
  template <class Load>
  HWY_INLINE FocusSources(const SideLanes<V>& side, const Load& load) : t_(side.t) {
    V parts[4];
    load_columns([&](int k) HWY_ATTR { return reinterpret_cast<const double*>(&load(k)); }, parts);
    const V zero = splat<V>(0);
    const V half_shell = side.shell * splat<V>(0.5);
    const V less_half = splat<V>(1) - half_shell;
    const Z force = times_conj(Z{parts[0], parts[1]}, side.axis);
    const V twist = parts[2] / side.radius;
    const V jump = parts[3] * side.radius * splat<V>(0.5);
    const V on_mean = side.t * (jump - twist);
    const V on_slope = hn::Neg(side.t * (jump + twist));
    const V odd = hn::Neg(force.im) - on_mean / less_half;
    // The work that the load does on each sum of A and of D.
    const Z a[3] = {{zero, on_mean},
                    {force.re * less_half, half_shell * (odd + on_mean / less_half)},
                    {force.re * half_shell, odd * less_half}};
    const Z d[4] = {{zero, zero},
                    {zero, on_slope},
                    {force.re * side.echo * side.shell, odd * side.echo * (less_half + less_half)},
                    {zero, zero}};
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k)
      factors_[k] = {plus(minus(a[k], d[k + 1]), d[k]), minus(minus(a[k], d[k + 1]), d[k])};
  }

  /// q and p of harmonic j + 1. Call it for each j in turn.
  HWY_INLINE Twin<V> next(int j) {
    const V k = splat<V>(j + 1);
    const auto& [f0, f1, f2] = factors_;
    const Z q = add_multiple(k, add_multiple(k, f2.first, f1.first), f0.first);
    const Z p = add_multiple(k, add_multiple(k, f2.second, f1.second), f0.second);
    const double common = 1 / ((j + 1.0) * (j + 2.0) * std::max(j, 1));
    const Twin<V> modes{times(q, power_ * splat<V>(j == 0 ? 0 : common * (j + 2))),
                        times(p, power_ * splat<V>(common * std::max(j, 1)))};
    power_ = power_ * t_;
    return modes;
  }

 private:
  V t_;
  V power_ = splat<V>(1 / (8 * pi));
  Twin<V> factors_[3];
};

/// Fills `count` slots and two more from harmonic(j), which gives q and p in the side's frame.
template <class V, class Harmonic>
HWY_INLINE void fill_slots(const SideLanes<V>& side, int count, Twin<V>* slots,
                           const Harmonic& harmonic) {
  ComplexLanes<V> turn = side.axis;
  for (int j = 0; j < count; ++j) {
    const Twin<V> own = harmonic(j);
    slots[j].first = times_conj(turn, own.first);
    slots[j + 2].second = times_conj(own.second, turn);
    turn = times(turn, side.axis);
  }
  slots[0].first = slots[0].second = slots[1].second = zero_lanes<V>();
}

}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
