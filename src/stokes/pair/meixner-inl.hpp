// Sums between a disk's angular harmonics k and its pair's bipolar harmonics n, with a pair in each
// SIMD lane. With xi the disk's depth, they weigh by a Meixner function, symmetric in k and n:
//   mu(2, n) = exp(-n xi),
//   (k + 2) mu(k + 1) = 2 (k cosh xi - n sinh xi) mu(k) - (k - 2) mu(k - 1).
// It decays from k = n coth(xi / 2) on, and there the recurrence's rounding grows as exp(k xi).
#if defined(PEANUT_MEIXNER) == defined(HWY_TARGET_TOGGLE)
#ifdef PEANUT_MEIXNER
#undef PEANUT_MEIXNER
#else
#define PEANUT_MEIXNER
#endif

#include <hwy/contrib/math/math-inl.h>

#include "stokes/pair/sides-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {

/// Sums with mu(row + 2, point), which the recurrence gives row by row and never stores.
template <class V>
class Meixner {
 public:
  struct Point {
    V place;
    V first;  // its mu in row 0
  };

  /// A lane's mu is zero from its `limit` of rows on.
  HWY_INLINE Meixner(const SideLanes<V>& side, int rows, V limit, Arena<V>& arena)
      : steps_(arena.template take<Step>(rows)) {
    for (int i = 0; i < rows; ++i) {
      const V twice_inverse = hn::IfThenElseZero(splat<V>(i + 1) < limit, splat<V>(2.0 / (i + 4)));
      steps_[i] = {side.cosh * splat<V>(i + 2) * twice_inverse, side.sinh * twice_inverse,
                   splat<V>(0.5 * i) * twice_inverse};
    }
  }

  /// Each of `count` points, an even number, gets the sum over the rows.
  HWY_INLINE void to_points(const Twin<V>* in, int rows, const Point* points, int count,
                            Twin<V>* out) const {
    for (int p = 0; p < count; p += 2) {
      Twin<V> a{zero_lanes<V>(), zero_lanes<V>()};
      Twin<V> b = a;
      walk(points + p, rows, [&](int i, V mu_a, V mu_b) HWY_ATTR {
        a = {add_multiple(mu_a, in[i].first, a.first), add_multiple(mu_a, in[i].second, a.second)};
        b = {add_multiple(mu_b, in[i].first, b.first), add_multiple(mu_b, in[i].second, b.second)};
      });
      out[p] = a;
      out[p + 1] = b;
    }
  }

  /// Each row has the sum over the points added.
  HWY_INLINE void add_to_rows(const Twin<V>* in, const Point* points, int count, Twin<V>* out,
                              int rows) const {
    for (int p = 0; p < count; p += 2) {
      const Twin<V> a = in[p];
      const Twin<V> b = in[p + 1];
      walk(points + p, rows, [&](int i, V mu_a, V mu_b) HWY_ATTR {
        out[i] = {add_multiple(mu_b, b.first, add_multiple(mu_a, a.first, out[i].first)),
                  add_multiple(mu_b, b.second, add_multiple(mu_a, a.second, out[i].second))};
      });
    }
  }

 private:
  struct Step {
    V constant;
    V slope;
    V back;
  };

  template <class Visit>
  HWY_INLINE void walk(const Point* two, int rows, const Visit& visit) const {
    V now[2] = {two[0].first, two[1].first};
    V last[2] = {now[0], now[1]};
#pragma GCC unroll 2
    for (int i = 0; i < rows; ++i) {
      visit(i, now[0], now[1]);
#pragma GCC unroll 2
      for (int j = 0; j < 2; ++j) {
        const V next = hn::MulSub(hn::NegMulAdd(steps_[i].slope, two[j].place, steps_[i].constant),
                                  now[j], steps_[i].back * last[j]);
        last[j] = now[j];
        now[j] = next;
      }
    }
  }

  Step* steps_;
};

/// Every mu of a disk that Bipolar::is_deep, at about three times the cost. Each recurrence runs
/// along the smaller index, so that none loses digits, and keeps its exponent apart, so that none
/// underflows.
template <class V>
class DeepMeixner {
 public:
  /// The harmonics of the lanes: `head` whole ones from 2, of which a lane has its first
  /// `own_head`, and then `tail` nodes, of which it has those with a weight.
  struct Harmonics {
    int head;
    V own_head;
    int tail;
    const V* nodes;
    const V* weights;
  };

  /// A lane has `limit` values of k.
  HWY_INLINE DeepMeixner(const SideLanes<V>& side, V depth, V limit, const Harmonics& harmonics)
      : cosh_(side.cosh), sinh_(side.sinh), depth_(depth), limit_(limit), harmonics_(harmonics) {}

  /// Adds the sums over the first `count` values of k to each harmonic.
  void add_to_harmonics(const Twin<V>* modes, int count, Twin<V>* sums) const {
    for_each(count, [&](int k, int n, V mu) HWY_ATTR { add(mu, modes[k], sums[n]); });
  }
  void add_to_modes(const Twin<V>* sums, Twin<V>* modes, int count) const {
    for_each(count, [&](int k, int n, V mu) HWY_ATTR { add(mu, sums[n], modes[k]); });
  }

 private:
  static HWY_INLINE void add(V mu, const Twin<V>& term, Twin<V>& sum) {
    sum = {add_multiple(mu, term.first, sum.first), add_multiple(mu, term.second, sum.second)};
  }

  template <class Visit>
  HWY_INLINE void for_each(int count, const Visit& visit) const {
    const Harmonics& all = harmonics_;
    for (int k = 0; k < count; ++k) {
      walk(splat<V>(k + 2), std::min(all.head, k + 1), all.own_head,
           [&](int n, V mu) HWY_ATTR { visit(k, n, mu); });
    }
    for (int n = 0; n < all.head + all.tail; ++n) {
      const bool is_whole = n < all.head;
      const auto is_own =
          is_whole ? splat<V>(n) < all.own_head : all.weights[n - all.head] > splat<V>(0);
      walk(is_whole ? splat<V>(n + 2) : all.nodes[n - all.head],
           is_whole ? std::min(count, n) : count, hn::IfThenElseZero(is_own, limit_),
           [&](int k, V mu) HWY_ATTR { visit(k, n, mu); });
    }
  }

  /// Calls visit(row, mu(row + 2, place)), with zero from a lane's `own_rows` on.
  template <class Visit>
  HWY_INLINE void walk(V place, int rows, V own_rows, const Visit& visit) const {
    // A row multiplies mu by less than `place`, so these rows cannot take it from exp(shed) to an
    // overflow.
    constexpr int rows_per_check = 32;
    constexpr double shed = 256;
    V exponent = hn::Neg(place * depth_);
    V factor = splat<V>(0);
    V now = splat<V>(1);
    V last = now;
    for (int i = 0; i < rows; ++i) {
      if (i % rows_per_check == 0) {
        const auto is_large = hn::Max(hn::Abs(now), hn::Abs(last)) > splat<V>(std::exp(shed));
        const V shrink = hn::IfThenElse(is_large, splat<V>(std::exp(-shed)), splat<V>(1));
        now = now * shrink;
        last = last * shrink;
        exponent = exponent + hn::IfThenElseZero(is_large, splat<V>(shed));
        factor = hn::Exp(hn::DFromV<V>{}, hn::Min(exponent, splat<V>(0)));
      }
      visit(i, hn::IfThenElseZero(splat<V>(i) < own_rows, now * factor));
      const V slope = hn::NegMulAdd(sinh_, place, cosh_ * splat<V>(i + 2));
      const V next = hn::MulSub(slope + slope, now, splat<V>(i) * last) * splat<V>(1.0 / (i + 4));
      last = now;
      now = next;
    }
  }

  V cosh_;
  V sinh_;
  V depth_;
  V limit_;
  Harmonics harmonics_;
};

}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
