// All reflections between the two disks of a pair, with a pair in each SIMD lane.
//
// In bipolar coordinates the stream function over the metric separates, so each harmonic n reflects
// on its own, through its value V and its normal derivative V' on the two surfaces. With A and D as
// in sides-inl.hpp, xi the side's depth, S = sinh xi, c_k = (k^3 - k) / 6 and
// L f_k = 2 cosh xi f_k - f_(k+1) - f_(k-1), the change of basis is
//   V_n = 4 b S^2 sum_k mu c_k A_k,       V'_n = 2 b S sum_k mu c_k (L D)_k,
//   A_k = 4 S^2 / b sum_n mu c_n V_n,     D_k = 2 S / (b k) L (c_k sum_n mu n V'_n).
// Here b is the focus, and mu(k, n) is the Meixner function of meixner-inl.hpp.
#if defined(PEANUT_HARMONICS) == defined(HWY_TARGET_TOGGLE)
#ifdef PEANUT_HARMONICS
#undef PEANUT_HARMONICS
#else
#define PEANUT_HARMONICS
#endif

#include <hwy/contrib/math/math-inl.h>
#include <optional>

#include "plane/harmonic_sum.hpp"
#include "stokes/pair/meixner-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {

HWY_INLINE double tetrahedral(double k) { return (k * k - 1) * k * (1.0 / 6); }

template <class V>
class Reflector {
 public:
  using Z = ComplexLanes<V>;
  using Point = typename Meixner<V>::Point;

  /// The vectors of scratch that it takes.
  static std::size_t scratch(int harmonics, int terms) { return 28 * harmonics + 18 * terms; }

  /// shape(k) and sum(k) are those of lane k. `head` and `tail` are the largest counts.
  template <class Shape, class Sum>
  HWY_INLINE Reflector(const Shape& shape, const Sum& sum, int head, int tail, Arena<V>& arena)
      : head_(head),
        tail_(tail),
        own_head_(from_lanes<V>([&](int k) { return sum(k).head; })),
        sinh_(from_lanes<V>([&](int k) { return shape(k).sinh_strip(); })),
        cosh_(from_lanes<V>([&](int k) { return shape(k).cosh_strip(); })),
        depths_{from_lanes<V>([&](int k) { return shape(k).depth[0]; }),
                from_lanes<V>([&](int k) { return shape(k).depth[1]; })},
        nodes_(arena.template take<V>(tail)),
        weights_(arena.template take<V>(tail)) {
    for (int k = 0; k < lanes_of<V>; ++k) is_deep_ = is_deep_ || shape(k).is_deep();
    for (int j = 0; j < tail; j += 4) {
      const auto entries = [&](int k, std::vector<double> Quadrature::*part) {
        return j < sum(k).tail ? &(sum(k).rule->*part)[j] : no_entries;
      };
      V nodes[4];
      V weights[4];
      load_columns([&](int k) { return entries(k, &Quadrature::nodes); }, nodes);
      load_columns([&](int k) { return entries(k, &Quadrature::weights); }, weights);
      for (int i = 0; i < 4; ++i) {
        nodes_[j + i] = nodes[i] + own_head_ + splat<V>(2);
        weights_[j + i] = weights[i];
      }
    }
  }

  /// Takes a side's A and D of `count` harmonics and two of zeros, which it overwrites. `limit` is
  /// the most terms that a lane has, coming or going, and `most` the largest of those.
  HWY_INLINE void receive(int s, const SideLanes<V>& side, Twin<V>* harmonics, int count, V limit,
                          int most, Arena<V>& arena) {
    // Entry k - 2 becomes c_k A_k and c_k (L D)_k.
    for (int i = 0; i < count; ++i) {
      const V weight = splat<V>(tetrahedral(i + 2));
      harmonics[i] = {times(harmonics[i + 1].first, weight),
                      times(second_difference(side, harmonics + i), weight)};
    }
    // The recurrence runs along n for the head and along k for the tail, the stable way for each.
    Side& kept =
        sides_[s].emplace(Side{Meixner<V>(side, head_, own_head_, arena),
                               Meixner<V>(side, tail_ > 0 ? most : 0, limit, arena),
                               arena.template take<Point>(most), arena.template take<Point>(tail_),
                               arena.template take<Twin<V>>(head_ + tail_), side.sinh + side.sinh});
    if (is_deep_) {
      std::fill_n(kept.sums, head_ + tail_, Twin<V>{zero_lanes<V>(), zero_lanes<V>()});
      deep_ = DeepMeixner<V>(side, depths_[s], limit, {head_, own_head_, tail_, nodes_, weights_});
      return deep_->add_to_harmonics(harmonics, count, kept.sums);
    }
    V power = hn::IfThenElseZero(own_head_ > splat<V>(0), side.t * side.t);
    for (int i = 0; head_ > 0 && i < most; ++i, power = power * side.t)
      kept.modes[i] = {splat<V>(i + 2), power};
    for (int j = 0; j < tail_; ++j) {
      const V decay = hn::Exp(hn::DFromV<V>{}, hn::Neg(nodes_[j] * depths_[s]));
      kept.nodes[j] = {nodes_[j], hn::IfThenElseZero(weights_[j] > splat<V>(0), decay)};
    }
    for (int n = 0; n < head_; ++n) kept.sums[n] = {zero_lanes<V>(), zero_lanes<V>()};
    if (head_ > 0) kept.along_n.add_to_rows(harmonics, kept.modes, count, kept.sums, head_);
    kept.along_k.to_points(harmonics, count, kept.nodes, tail_, kept.sums + head_);
  }

  /// In place of side 0: a wall, which sends nothing of its own.
  HWY_INLINE void receive_wall(const SideLanes<V>& twin, Arena<V>& arena) {
    at_wall_ = true;
    const Meixner<V> none(twin, 0, splat<V>(0), arena);
    sides_[0].emplace(Side{none, none, nullptr, nullptr,
                           arena.template take<Twin<V>>(head_ + tail_), splat<V>(0)});
    for (int n = 0; n < head_ + tail_; ++n) side(0).sums[n] = {zero_lanes<V>(), zero_lanes<V>()};
  }

  /// Once both sides are received.
  HWY_INLINE void reflect() {
    const V strip = depths_[0] + depths_[1];
    const V excess = hn::IfThenElse(strip < splat<V>(0.5), small_sinh_excess(strip), sinh_ - strip);
    const V step = splat<V>(1) / (cosh_ + sinh_);
    V decay = step * step;
    for (int j = 0; j < head_; ++j, decay = decay * step)
      echo(j, splat<V>(j + 2), splat<V>(1), decay, strip, excess);
    for (int j = 0; j < tail_; ++j) {
      decay = at_wall_ ? hn::Exp(hn::DFromV<V>{}, hn::Neg(nodes_[j] * strip))
                       : side(0).nodes[j].first * side(1).nodes[j].first;
      echo(head_ + j, nodes_[j], weights_[j], decay, strip, excess);
    }
  }

  /// Of harmonic 1, only the derivative reflects; its value is a rigid motion.
  [[nodiscard]] HWY_INLINE Z first_echo(const SideLanes<V>& own, Z from_own,
                                        const SideLanes<V>& other, Z from_other) const {
    const V fall = splat<V>(1) / ((cosh_ + sinh_) * (cosh_ + sinh_));
    return times(minus(times(from_own, fall * own.shell), times(conj(from_other), other.shell)),
                 own.shell / (splat<V>(4) * sinh_ * cosh_));
  }

  /// Fills `count` harmonics with the q and p that a side sends out. Needs room for two more.
  HWY_INLINE void send(int s, const SideLanes<V>& own, Z first, Twin<V>* harmonics, int count) {
    const Side& kept = side(s);
    // Entry k holds harmonic k.
    if (deep_) {
      std::fill_n(harmonics + 2, count, Twin<V>{zero_lanes<V>(), zero_lanes<V>()});
      deep_->add_to_modes(kept.sums, harmonics + 2, count);
    } else {
      kept.along_n.to_points(kept.sums, head_, kept.modes, count, harmonics + 2);
      kept.along_k.add_to_rows(kept.sums + head_, kept.nodes, tail_, harmonics + 2, count);
    }
    harmonics[0] = harmonics[1] = {zero_lanes<V>(), zero_lanes<V>()};
    for (int j = 0; j < count; ++j, first = times(first, own.t)) {
      harmonics[j + 2].second = times(harmonics[j + 2].second, splat<V>(tetrahedral(j + 2)));
      const Z a = harmonics[j + 1].first;
      const Z d =
          add_multiple(splat<V>(1.0 / (j + 1)), second_difference(own, harmonics + j), first);
      const Z half_sum = times(a, splat<V>(0.5 * (j + 1)));
      const Z half_difference = times(plus(a, d), splat<V>(0.5));
      harmonics[j] = {plus(half_sum, half_difference), minus(half_sum, half_difference)};
    }
    harmonics[0].first = zero_lanes<V>();
  }

 private:
  struct Side {
    Meixner<V> along_n;
    Meixner<V> along_k;
    Point* modes;
    Point* nodes;
    Twin<V>* sums;
    V twice_sinh;
  };

  [[nodiscard]] HWY_INLINE Side& side(int s) { return *sides_[s]; }

  /// L at the middle one of three.
  static HWY_INLINE Z second_difference(const SideLanes<V>& side, const Twin<V>* three) {
    return minus(times(three[1].second, side.cosh + side.cosh),
                 plus(three[0].second, three[2].second));
  }

  /// All reflections of harmonic n between the two walls. `decay` is exp(-n strip).
  HWY_INLINE void echo(int slot, V n, V weight, V decay, V strip, V strip_excess) {
    const V one = splat<V>(1);
    const V half = splat<V>(0.5);
    // Only a lane whose sum has ended comes this low.
    decay = hn::Max(decay, splat<V>(1e-30));
    const V x = n * strip;
    const V growth = one / decay;
    const auto small = x < half;
    // sinh x - n sinh(strip), and exp(-x) + n sinh(strip) - cosh(strip).
    const V gap = hn::IfThenElse(small, hn::NegMulAdd(n, strip_excess, small_sinh_excess(x)),
                                 hn::NegMulAdd(n, sinh_, (growth - decay) * half));
    const V own_sinh = hn::MulAdd(n, sinh_, gap);
    const V corner = hn::IfThenElse(small,
                                    own_sinh * own_sinh / hn::MulAdd(growth + decay, half, one) -
                                        gap - sinh_ * sinh_ / (one + cosh_),
                                    hn::MulAdd(n, sinh_, decay - cosh_));
    const V bend = hn::MulSub(n, n, one) * sinh_;
    const V quarter = weight * n * splat<V>(0.25);
    const V scale[2] = {quarter / hn::MulAdd(n, sinh_, own_sinh), quarter / gap};
    const V matrices[2][4] = {{hn::NegMulAdd(n, sinh_, decay - cosh_), hn::Neg(sinh_),
                               hn::Neg(bend), hn::NegMulAdd(n, sinh_, decay + cosh_)},
                              {hn::MulAdd(n, sinh_, decay + cosh_), sinh_, bend, corner}};
    // Between a side's sums and V and V', both ways.
    const auto scaled = [&](int s, const Twin<V>& twin) HWY_ATTR {
      const V factor = side(s).twice_sinh;
      return Twin<V>{times(twin.first, factor * factor), times(twin.second, factor)};
    };
    // The frames of the sides are turned by pi, so the even parts change sign between them.
    const auto mirrored = [](const Twin<V>& z) HWY_ATTR {
      return Twin<V>{{hn::Neg(z.first.re), z.first.im}, {hn::Neg(z.second.re), z.second.im}};
    };
    const auto fold = [](int kind, const Twin<V>& a, const Twin<V>& b) HWY_ATTR {
      return kind == 0 ? Twin<V>{plus(a.first, b.first), plus(a.second, b.second)}
                       : Twin<V>{minus(a.first, b.first), minus(a.second, b.second)};
    };
    const Twin<V> left = scaled(0, side(0).sums[slot]);
    const Twin<V> right = mirrored(scaled(1, side(1).sums[slot]));
    Twin<V> kinds[2];
#pragma GCC unroll 2
    for (int kind = 0; kind < 2; ++kind) {
      const auto [value, slope] = fold(kind, left, right);
      const V(&m)[4] = matrices[kind];
      kinds[kind] = {times(add_multiple(m[0], value, times(slope, m[1])),
                           scale[kind] * hn::MulSub(n, n, one) * splat<V>(1.0 / 6)),
                     times(add_multiple(m[2], value, times(slope, m[3])), scale[kind])};
    }
    side(0).sums[slot] = scaled(0, fold(0, kinds[0], kinds[1]));
    side(1).sums[slot] = scaled(1, mirrored(fold(1, kinds[0], kinds[1])));
  }

  int head_;
  int tail_;
  bool at_wall_ = false;
  bool is_deep_ = false;  // only at a wall, so for one side
  V own_head_;
  V sinh_;  // of the strip
  V cosh_;
  V depths_[2];
  V* nodes_;
  V* weights_;
  std::optional<Side> sides_[2];
  std::optional<DeepMeixner<V>> deep_;
};

}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
