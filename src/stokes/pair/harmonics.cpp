// In bipolar coordinates the stream function over the metric separates, so each harmonic n reflects
// on its own, through its value V and its normal derivative V' on the two surfaces. With A and D as
// in focus.cpp, xi the side's depth, S = sinh xi, c_k = (k^3 - k) / 6 and
// L f_k = 2 cosh xi f_k - f_(k+1) - f_(k-1), the change of basis is
//   V_n = 4 b S^2 sum_k mu c_k A_k,       V'_n = 2 b S sum_k mu c_k (L D)_k,
//   A_k = 4 S^2 / b sum_n mu c_n V_n,     D_k = 2 S / (b k) L (c_k sum_n mu n V'_n).
// Here b is the focus, and mu(k, n) is a Meixner function, symmetric in k and n:
//   mu(2, n) = exp(-n xi),  (k + 2) mu(k + 1) = 2 (k cosh xi - n S) mu(k) - (k - 2) mu(k - 1).
#include "stokes/pair/harmonics.hpp"

#include <algorithm>
#include <utility>

#include "numerics/hyperbolic.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/pair/harmonics.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

/// Hands out aligned pieces of one thread's scratch.
class Arena {
 public:
  explicit Arena(std::size_t count) : next_(thread_scratch<HarmonicSum>(count)) {}
  double* take(std::size_t count) { return std::exchange(next_, next_ + count); }

 private:
  double* next_;
};

/// A quad is a value and a derivative, each even and odd, as four adjacent numbers.
HWY_INLINE void store_quads(Lanes value, Lanes derivative, double* quads) {
  hn::StoreInterleaved4(value.re, value.im, derivative.re, derivative.im, Tag{}, quads);
}
HWY_INLINE void load_quads(const double* quads, Lanes& value, Lanes& derivative) {
  hn::LoadInterleaved4(Tag{}, quads, value.re, value.im, derivative.re, derivative.im);
}

template <int Count, bool Adjacent>
HWY_INLINE void add_block(const double* table, std::size_t stride, const double* in, int depth,
                          double* out) {
  const hn::CappedTag<double, 4> d;
  for (std::size_t part = 0; part < 4; part += hn::MaxLanes(d)) {
    hn::Vec<decltype(d)> sums[Count];
#pragma GCC unroll 8
    for (int i = 0; i < Count; ++i) sums[i] = hn::LoadU(d, out + 4 * i + part);
    const double* entries = table;
    for (int j = 0; j < depth; ++j, entries += Adjacent ? stride : 1) {
      const auto quad = hn::LoadU(d, in + 4 * j + part);
#pragma GCC unroll 8
      for (int i = 0; i < Count; ++i)
        sums[i] = hn::MulAdd(hn::Set(d, entries[Adjacent ? i : i * stride]), quad, sums[i]);
    }
#pragma GCC unroll 8
    for (int i = 0; i < Count; ++i) hn::StoreU(sums[i], d, out + 4 * i + part);
  }
}

/// Adds a table times `depth` quads to `count` quads. `Adjacent`: the outputs run along its rows.
template <bool Adjacent>
HWY_INLINE void add_product(const double* table, std::size_t stride, const double* in, int depth,
                            double* out, int count) {
  if (depth == 0) return;
  const std::size_t step = Adjacent ? 1 : stride;
  int i = 0;
  for (; i + 8 <= count; i += 8)
    add_block<8, Adjacent>(table + i * step, stride, in, depth, out + 4 * i);
  if (i < count) add_block<4, Adjacent>(table + i * step, stride, in, depth, out + 4 * i);
}

/// mu on one side. The recurrence runs along n for the head and along k for the tail, which is the
/// stable direction for each.
class Meixner {
 public:
  static std::size_t scratch(const HarmonicSum& sum, int terms) {
    return std::size_t{1} * terms * (sum.head + round_up(sum.tail, lane_block) + 1) +
           std::size_t{3} * round_up(std::max(terms, sum.head), lane_block);
  }

  /// `nodes` are those of the tail, and `decays` their exp(-n xi).
  HWY_INLINE Meixner(const Bipolar& pair, int side, const HarmonicSum& sum, int terms,
                     const double* nodes, const double* decays, Arena& arena)
      : sum_(sum),
        // Further on, mu(k, 2) would underflow, and no mode reaches across the gap.
        terms_(terms * pair.depth[side] < 500
                   ? terms
                   : round_up(static_cast<int>(500 / pair.depth[side]), lane_block)),
        tail_stride_(round_up(sum.tail, lane_block)),
        head_(arena.take(std::size_t{1} * terms_ * sum.head)),
        tail_(arena.take(tail_stride_ * terms_)) {
    steps_stride_ = round_up(std::max(sum.tail > 0 ? terms_ : 0, sum.head), lane_block);
    steps_ = arena.take(3 * steps_stride_);
    const Vector cosh = all(2 * pair.cosh_depth(side));
    const Vector sinh = all(2 * pair.sinh_depth(side));
    for (std::size_t i = 0; i < steps_stride_; i += lanes) {
      const Vector k = counting_from(static_cast<int>(i) + 2);
      const Vector inverse = all(1.0) / (k + all(2.0));
      store(cosh * k * inverse, steps_ + i);
      store(sinh * inverse, steps_ + steps_stride_ + i);
      store((k - all(2.0)) * inverse, steps_ + 2 * steps_stride_ + i);
    }
    if (sum.tail > 0) fill(nodes, decays, sum.tail, terms_, tail_stride_, tail_);
    if (sum.head == 0) return;
    double* harmonics = arena.take(terms_);
    const double t = pair.accumulation_radius(side);
    RealPowers powers(t, t * t);
    for (int i = 0; i < terms_; i += lanes, powers.advance()) {
      store(counting_from(i + 2), harmonics + i);
      store(powers.current, head_ + i);
    }
    fill(harmonics, head_, terms_, sum.head, terms_, head_);
  }

  HWY_INLINE void to_harmonics(const double* modes, int terms, double* harmonics) const {
    terms = std::min(terms, terms_);
    add_product<false>(head_, terms_, modes, terms, harmonics, sum_.head);
    add_product<true>(tail_, tail_stride_, modes, terms, harmonics + 4 * sum_.head, sum_.tail);
  }

  HWY_INLINE void to_modes(const double* harmonics, double* modes, int terms) const {
    terms = std::min(terms, terms_);
    add_product<true>(head_, terms_, harmonics, sum_.head, modes, terms);
    add_product<false>(tail_, tail_stride_, harmonics + 4 * sum_.head, sum_.tail, modes, terms);
  }

 private:
  template <int Vectors>
  HWY_INLINE void fill_block(const double* points, const double* first, int rows,
                             std::size_t stride, double* table) const {
    Vector x[Vectors];
    Vector now[Vectors];
    Vector last[Vectors];
#pragma GCC unroll 4
    for (int j = 0; j < Vectors; ++j) {
      x[j] = load(points + j * lanes);
      now[j] = last[j] = load(first + j * lanes);
    }
    for (int i = 0; i < rows; ++i, table += stride) {
      const Vector constant = all(steps_[i]);
      const Vector slope = all(steps_[steps_stride_ + i]);
      const Vector back = all(steps_[2 * steps_stride_ + i]);
#pragma GCC unroll 4
      for (int j = 0; j < Vectors; ++j) {
        store(now[j], table + j * lanes);
        const Vector next =
            hn::MulSub(hn::NegMulAdd(slope, x[j], constant), now[j], back * last[j]);
        last[j] = now[j];
        now[j] = next;
      }
    }
  }

  /// Row i becomes mu(i + 2, points), from the first row.
  HWY_INLINE void fill(const double* points, const double* first, int count, int rows,
                       std::size_t stride, double* table) const {
    for (int j = 0; j < count;) {
      const int left = (count - j + lanes - 1) / lanes;
      const int vectors = left == 5 ? 3 : std::min(left, 4);
      if (vectors == 4) fill_block<4>(points + j, first + j, rows, stride, table + j);
      if (vectors == 3) fill_block<3>(points + j, first + j, rows, stride, table + j);
      if (vectors == 2) fill_block<2>(points + j, first + j, rows, stride, table + j);
      if (vectors == 1) fill_block<1>(points + j, first + j, rows, stride, table + j);
      j += vectors * lanes;
    }
  }

  HarmonicSum sum_;
  int terms_;
  std::size_t tail_stride_;
  double* head_;
  double* tail_;
  double* steps_;
  std::size_t steps_stride_;
};

HWY_INLINE void clear(double* values, int count) {
  for (int i = 0; i < count; i += lanes) store(all(0.0), values + i);
}

HWY_INLINE Vector tetrahedral(Vector k) { return hn::MulSub(k, k, all(1.0)) * k * all(1.0 / 6); }

/// L at the entries after `re` and `im`.
HWY_INLINE Lanes second_difference(const double* re, const double* im, Vector twice_cosh) {
  return minus(times(load(re + 1, im + 1), twice_cosh), plus(load(re, im), load(re + 2, im + 2)));
}

/// Quad k - 2 becomes c_k A_k and c_k (L D)_k. `rows` has room for four of the input's width.
HWY_INLINE void weigh_modes(ConstModes input, double cosh, double* rows, double* quads) {
  const int width = input.width;
  const int terms = width - lane_block;
  double* const a = rows;
  double* const d = rows + 2 * width;
  for (int j = 0; j < terms; j += lanes) {
    const double* row = input.row + j;
    const Lanes q = conj(load(row, row + 2 * width));
    const Lanes p = load(row + width + 2, row + 3 * width + 2);
    const Lanes amplitude = times(plus(q, p), all(1.0) / counting_from(j + 1));
    store(amplitude, a + j, a + width + j);
    store(minus(minus(q, p), amplitude), d + j, d + width + j);
  }
  for (int part = 0; part < 4; ++part) clear(rows + part * width + terms, lane_block);
  for (int i = 0; i < terms; i += lanes) {
    const Vector weight = tetrahedral(counting_from(i + 2));
    store_quads(times(load(a + i + 1, a + width + i + 1), weight),
                times(second_difference(d + i, d + width + i, all(2 * cosh)), weight),
                quads + 4 * i);
  }
}

/// The reverse, from the sums over n. Harmonic 1 adds `first` times t^(k-1) to D.
HWY_INLINE void finish_modes(const double* quads, double cosh, double t, Complex first,
                             double* rows, Modes output) {
  const int width = output.width;
  const int terms = width - lane_block;
  // Entry lane_block - 2 + k belongs to harmonic k.
  double* const a = rows;
  double* const y = rows + 2 * width;
  for (int part = 0; part < 4; ++part) clear(rows + part * width, lane_block);
  for (int i = 0, at = lane_block; i < terms; i += lanes, at += lanes) {
    Lanes value;
    Lanes derivative;
    load_quads(quads + 4 * i, value, derivative);
    store(value, a + at, a + width + at);
    store(times(derivative, tetrahedral(counting_from(i + 2))), y + at, y + width + at);
  }
  RealPowers powers(t);
  for (int j = 0, at = lane_block - 2; j < terms; j += lanes, at += lanes) {
    const Vector k = counting_from(j + 1);
    const Lanes amplitude = load(a + at + 1, a + width + at + 1);
    const Lanes d =
        add_multiple(powers.current, all(first),
                     times(second_difference(y + at, y + width + at, all(2 * cosh)), all(1.0) / k));
    const Lanes half_sum = times(amplitude, k * all(0.5));
    const Lanes half_difference = times(plus(amplitude, d), all(0.5));
    double* row = output.row + j;
    store(conj(plus(half_sum, half_difference)), row, row + 2 * width);
    store(minus(half_sum, half_difference), row + width + 2, row + 3 * width + 2);
    powers.advance();
    powers.current = hn::IfThenElseZero(powers.current > all(1e-200), powers.current);
  }
  output.clear_rigid();
}

/// All reflections of harmonic n between the two walls. `scales` takes each side's sums to V and
/// V', and back. `decay` is exp(-n strip).
HWY_INLINE void echo(const Bipolar& pair, double strip_excess, Vector n, Vector weight,
                     Vector decay, double* const (&quads)[2]) {
  const Vector sinh = all(pair.sinh_strip());
  const Vector cosh = all(pair.cosh_strip());
  const Vector x = n * all(pair.strip());
  const Vector growth = all(1.0) / decay;
  const Vector whole_sinh = (growth - decay) * all(0.5);
  const auto small = x < all(0.5);
  // sinh x - n sinh(strip), and exp(-x) + n sinh(strip) - cosh(strip).
  const Vector gap =
      hn::IfThenElse(small, hn::NegMulAdd(n, all(strip_excess), small_sinh_excess(x)),
                     hn::NegMulAdd(n, sinh, whole_sinh));
  const Vector own_sinh = hn::MulAdd(n, sinh, gap);
  const Vector corner =
      hn::IfThenElse(small,
                     own_sinh * own_sinh / hn::MulAdd(growth + decay, all(0.5), all(1.0)) - gap -
                         all(square(pair.sinh_strip()) / (1 + pair.cosh_strip())),
                     hn::MulAdd(n, sinh, decay - cosh));
  const Vector bend = hn::MulSub(n, n, all(1.0)) * sinh;
  const Vector scale[2] = {weight / hn::MulAdd(n, sinh, own_sinh), weight / gap};
  const Vector matrices[2][4] = {{hn::NegMulAdd(n, sinh, decay - cosh), hn::Neg(sinh),
                                  hn::Neg(bend), hn::NegMulAdd(n, sinh, decay + cosh)},
                                 {hn::MulAdd(n, sinh, decay + cosh), sinh, bend, corner}};

  Lanes value[2];
  Lanes derivative[2];
  Vector factor[2];  // 2 S
#pragma GCC unroll 2
  for (int side = 0; side < 2; ++side) {
    factor[side] = all(2 * pair.sinh_depth(side));
    load_quads(quads[side], value[side], derivative[side]);
    value[side] = times(value[side], factor[side] * factor[side]);
    derivative[side] = times(derivative[side], factor[side]);
  }
  // The frames of the sides are turned by pi, so the even parts change sign between them.
  const auto mirrored = [](Lanes z) HWY_ATTR { return Lanes{hn::Neg(z.re), z.im}; };
  Lanes values[2];
  Lanes derivatives[2];
#pragma GCC unroll 2
  for (int kind = 0; kind < 2; ++kind) {
    const auto fold = [kind, mirrored](const Lanes(&z)[2]) HWY_ATTR {
      return kind == 0 ? plus(z[0], mirrored(z[1])) : minus(z[0], mirrored(z[1]));
    };
    const Vector(&m)[4] = matrices[kind];
    const Vector half = scale[kind] * all(0.25);
    values[kind] = times(add_multiple(m[0], fold(value), times(fold(derivative), m[1])),
                         half * tetrahedral(n));
    derivatives[kind] =
        times(add_multiple(m[2], fold(value), times(fold(derivative), m[3])), half * n);
  }
  store_quads(times(plus(values[0], values[1]), factor[0] * factor[0]),
              times(plus(derivatives[0], derivatives[1]), factor[0]), quads[0]);
  store_quads(times(mirrored(minus(values[0], values[1])), factor[1] * factor[1]),
              times(mirrored(minus(derivatives[0], derivatives[1])), factor[1]), quads[1]);
}

void reflect_kernel(const Bipolar& pair, const HarmonicSum& sum,
                    const std::array<PairSide, 2>& sides) {
  const int count = sum.head + sum.tail;
  const int slots = round_up(count, lane_block) + lane_block;
  const int widths[2] = {std::max(sides[0].input.width, sides[0].output.width),
                         std::max(sides[1].input.width, sides[1].output.width)};
  const int widest = std::max(widths[0], widths[1]);
  Arena arena(12 * slots + 8 * widest + Meixner::scratch(sum, widths[0]) +
              Meixner::scratch(sum, widths[1]));
  double* const nodes = arena.take(slots);
  double* const weights = arena.take(slots);
  double* const decays[2] = {arena.take(slots), arena.take(slots)};
  double* const harmonics[2] = {arena.take(4 * slots), arena.take(4 * slots)};
  double* const rows = arena.take(4 * widest);
  double* const quads = arena.take(4 * widest);

  for (int j = 0; j < slots; j += lanes) {
    store(counting_from(j + 2), nodes + j);
    store(all(1.0), weights + j);
  }
  for (int j = 0; j < sum.tail; ++j) {
    nodes[sum.head + j] = sum.head + 2 + sum.rule->nodes[j];
    weights[sum.head + j] = sum.rule->weights[j];
  }
  for (int side = 0; side < 2; ++side) {
    const Vector rate = all(-pair.depth[side]);
    for (int j = 0; j < count + lane_block - HarmonicSum::block; j += lanes)
      store(hn::Exp(Tag{}, load(nodes + j) * rate), decays[side] + j);
    clear(harmonics[side], 4 * slots);
  }
  const auto table = [&](int side) HWY_ATTR {
    return Meixner(pair, side, sum, widths[side] - lane_block, nodes + sum.head,
                   decays[side] + sum.head, arena);
  };
  const Meixner tables[2] = {table(0), table(1)};
  for (int side = 0; side < 2; ++side) {
    weigh_modes(sides[side].input, pair.cosh_depth(side), rows, quads);
    tables[side].to_harmonics(quads, sides[side].input.width - lane_block, harmonics[side]);
  }
  const double strip_excess = sinh_excess(pair.strip());
  for (int j = 0; j < count; j += lanes) {
    echo(pair, strip_excess, load(nodes + j), load(weights + j),
         load(decays[0] + j) * load(decays[1] + j), {harmonics[0] + 4 * j, harmonics[1] + 4 * j});
  }

  // Of harmonic 1, only the derivative reflects; its value is a rigid motion.
  const double t[2] = {pair.accumulation_radius(0), pair.accumulation_radius(1)};
  const double shell[2] = {2 * t[0] * pair.sinh_depth(0), 2 * t[1] * pair.sinh_depth(1)};
  const double fall = square(t[0] * t[1]);
  for (int side = 0; side < 2; ++side) {
    const Complex first = shell[side] / (4 * pair.sinh_strip() * pair.cosh_strip()) *
                          (fall * shell[side] * sides[side].first_harmonic -
                           shell[1 - side] * std::conj(sides[1 - side].first_harmonic));
    const int terms = sides[side].output.width - lane_block;
    clear(quads, 4 * terms);
    tables[side].to_modes(harmonics[side], quads, terms);
    finish_modes(quads, pair.cosh_depth(side), t[side], first, rows, sides[side].output);
  }
}

RigidMotion carry_kernel(const Bipolar& pair, ConstModes modes, int terms) {
  const double x = pair.radius[1] / pair.distance();
  const Vector partner = all(1 / square(pair.distance()));
  Lanes velocity = all(Complex());
  Vector spin = all(0.0);
  RealPowers powers(x);
  for (int m = 0; m < terms; m += lanes, powers.advance()) {
    const double* row = modes.row + m;
    const Vector order = counting_from(m);
    const Lanes negative = times(load(row, row + 2 * modes.width), powers.current);
    velocity = add_multiple(powers.current, load(row + modes.width, row + 3 * modes.width),
                            plus(velocity, negative));
    velocity = add_multiple(order * hn::NegMulAdd(order + all(1.0), partner, all(1 - x * x)),
                            conj(negative), velocity);
    spin = hn::MulAdd(order, negative.im, spin);
  }
  return {-total(velocity), -2 * total(spin) / pair.distance()};
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(reflect_kernel);
HWY_EXPORT(carry_kernel);

void reflect_modes(const Bipolar& pair, const HarmonicSum& sum,
                   const std::array<PairSide, 2>& sides) {
  HWY_DYNAMIC_DISPATCH(reflect_kernel)(pair, sum, sides);
}

RigidMotion carried_motion(const Bipolar& pair, ConstModes modes, int terms) {
  return HWY_DYNAMIC_DISPATCH(carry_kernel)(pair, modes, terms);
}

}  // namespace peanut
#endif
