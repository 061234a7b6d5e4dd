// A lubrication flow's sources between the foci, with a pair in each SIMD lane.
//
// A pole of order j at x has the coefficients C(n - 1, j - 1) x^(n - j). With F and H those of f
// and h about the side's centre, g_-m = -i F_m and g_n = i conj((n - 2) F_(n-2) + (n - 1) H_(n-1)).
#if defined(PEANUT_SEGMENT) == defined(HWY_TARGET_TOGGLE)
#ifdef PEANUT_SEGMENT
#undef PEANUT_SEGMENT
#else
#define PEANUT_SEGMENT
#endif

#include "stokes/pair/correction.hpp"
#include "stokes/pair/harmonics-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {

/// The outgoing modes of the sources on one side of the middle of the gap. They carry no load.
template <class V>
class SegmentModes {
 public:
  using Z = ComplexLanes<V>;

  /// Lane k has shape(k) and sources(k), and nodes(k) point sources stand for those.
  template <class Shape, class Sources, class Nodes>
  HWY_INLINE SegmentModes(int side, const Shape& shape, const Sources& sources,
                          const Nodes& nodes) {
    const V facing = splat<V>(Bipolar::facing(side));
    const V center = from_lanes<V>([&](int k) { return shape(k).center[side]; });
    const V focus = from_lanes<V>([&](int k) { return shape(k).focus; });
    const V scale = facing / from_lanes<V>([&](int k) { return shape(k).radius[side]; });
    // The two sides must cut the segment at exactly the same point, in units of the focus.
    const V cut = from_lanes<V>([&](int k) { return shape(k).gap_middle(); }) / focus;
    const V span = hn::MulAdd(facing, cut, splat<V>(1));
    V power = scale * facing;
    for (int j = 0; j < 4; j += 2) {
      V f[4];
      V h[4];
      load_columns([&](int k) { return reinterpret_cast<const double*>(&sources(k).f[j]); }, f);
      load_columns([&](int k) { return reinterpret_cast<const double*>(&sources(k).h[j]); }, h);
      for (int i = 0; i < 2; ++i, power = power * scale) {
        const Z own{f[2 * i], f[2 * i + 1]};
        poles_[j + i] = {
            times(own, power),
            times(add_multiple(center, own, Z{h[2 * i], h[2 * i + 1]}), scale * power)};
      }
    }
    for (int k = 0; k < lanes_of<V>; ++k) count_ = std::max(count_, nodes(k));
    const SegmentRules& rules = segment_rules();
    for (int first = 0; first < count_; first += 4) {
      V places[4];
      V weights[4];
      load_columns([&](int k) { return &rules[nodes(k)].nodes[first]; }, places);
      load_columns([&](int k) { return &rules[nodes(k)].weights[first]; }, weights);
      for (int g = first; g < std::min(first + 4, count_); ++g) {
        const V x = hn::NegMulAdd(facing * span, places[g - first], cut);
        const V bump = hn::NegMulAdd(x, x, splat<V>(1));
        // The powers of a point without weight must not overflow.
        const V w = hn::IfThenElse(weights[g - first] > splat<V>(0),
                                   scale * hn::MulSub(x, focus, center), splat<V>(1));
        const V inverse = splat<V>(1) / w;
        const V share = span * weights[g - first] * inverse;
        const V once = splat<V>(0.75) * bump * share * inverse;
        points_[g] = {w,
                      w,
                      {share * splat<V>(0.5), once, once * inverse,
                       splat<V>(1.25) * bump * once * inverse * inverse}};
      }
    }
  }

  /// q and p of harmonic j + 1. Call it for each j in turn.
  HWY_INLINE Twin<V> next(int j) {
    V sums[4] = {splat<V>(0), splat<V>(0), splat<V>(0), splat<V>(0)};
    for (int g = 0; g < count_; ++g) {
      Point& point = points_[g];
#pragma GCC unroll 4
      for (int order = 0; order < 4; ++order)
        sums[order] = hn::MulAdd(point.shares[order], point.power, sums[order]);
      point.power = point.power * point.place;
    }
    const double binomials[4] = {1, 1.0 * j, 0.5 * j * (j - 1), tetrahedral(j - 1)};
    Z f = zero_lanes<V>();
    Z h = f;
#pragma GCC unroll 4
    for (int order = 0; order < 4; ++order) {
      const V weight = sums[order] * splat<V>(binomials[order]);
      f = add_multiple(weight, poles_[order].first, f);
      h = add_multiple(weight, poles_[order].second, h);
    }
    const Z earlier = std::exchange(f_, f);
    const Z sum = add_multiple(splat<V>(j), earlier, times(h, splat<V>(j + 1)));
    return {{earlier.im, earlier.re}, {sum.im, sum.re}};
  }

 private:
  struct Point {
    V place;
    V power;
    V shares[4];  // of the poles of each order
  };

  Twin<V> poles_[4];
  Point points_[most_segment_nodes];
  int count_ = 0;
  Z f_ = zero_lanes<V>();
};

}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
