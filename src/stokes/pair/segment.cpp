// A pole of order j at x has the coefficients C(n - 1, j - 1) x^(n - j). With F and H those of f
// and h about the side's centre, g_-m = -i F_m and g_n = i conj((n - 2) F_(n-2) + (n - 1) H_(n-1)).
#include "stokes/pair/segment.hpp"

#include "numerics/quadrature.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/pair/segment.cpp"
#include <hwy/foreach_target.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

/// Each of `points` has a position, and its share of the poles of each order.
void segment_kernel(std::span<const std::array<double, 5>> points, const SegmentSources& sources,
                    Complex axis, std::span<const double> taper, Modes modes) {
  const int terms = static_cast<int>(taper.size()) - 2;
  // Rows of m F_m and m H_m, with zeros before them.
  const std::size_t stride = terms + lane_block;
  double* const scratch = thread_scratch<SegmentSources>(4 * stride);
  for (int part = 0; part < 4; ++part) std::fill_n(scratch + part * stride, lane_block, 0.0);
  double* const f = scratch + lane_block;
  double* const h = f + 2 * stride;
  RealPowers powers[most_segment_nodes];
  for (std::size_t g = 0; g < points.size(); ++g) powers[g] = RealPowers(points[g][0]);
  for (int m = 0; m < terms; m += lanes) {
    Vector sums[4] = {all(0.0), all(0.0), all(0.0), all(0.0)};
    for (std::size_t g = 0; g < points.size(); ++g) {
#pragma GCC unroll 4
      for (int j = 0; j < 4; ++j)
        sums[j] = hn::MulAdd(all(points[g][j + 1]), powers[g].current, sums[j]);
      powers[g].advance();
    }
    const Vector n = counting_from(m);
    Vector binomial = hn::Min(n, all(1.0));
    Lanes f_term = all(Complex());
    Lanes h_term = all(Complex());
#pragma GCC unroll 4
    for (int j = 0; j < 4; ++j) {
      f_term = add_multiple(binomial * sums[j], all(sources.f[j]), f_term);
      h_term = add_multiple(binomial * sums[j], all(sources.h[j]), h_term);
      binomial = binomial * (n - all(j + 1.0)) * all(1.0 / (j + 1));
    }
    store(times(f_term, n), f + m, f + stride + m);
    store(times(h_term, n), h + m, h + stride + m);
  }
  Powers turns(axis);
  for (int n = 0; n < terms; n += lanes, turns.advance()) {
    const Lanes sum =
        plus(load(f + n - 2, f + stride + n - 2), load(h + n - 1, h + stride + n - 1));
    const Lanes negative = times(load(f + n, f + stride + n),
                                 load(&taper[n + 2]) / hn::Max(counting_from(n), all(1.0)));
    const Lanes positive = times(conj(times(sum, turns.current)), load(&taper[n]));
    double* re = modes.row + n;
    double* im = re + 2 * modes.width;
    store(times_plus(times(negative, turns.current), all(-unit_i * axis), load(re, im)), re, im);
    re += modes.width;
    im += modes.width;
    store(times_plus(positive, all(unit_i * axis), load(re, im)), re, im);
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(segment_kernel);

void add_segment_modes(const PairFrame& frame, int side, const SegmentSources& sources, int nodes,
                       std::span<const double> taper, Modes modes) {
  const Bipolar& pair = frame.shape();
  // Never freed, so that threads may use them while the process exits.
  static const auto& rules = *[] {
    auto* all = new std::array<Quadrature, most_segment_nodes + 1>;
    for (int count = least_segment_nodes; count <= most_segment_nodes; ++count)
      (*all)[count] = gauss_legendre(count);
    return all;
  }();
  const double facing = Bipolar::facing(side);
  const double scale = facing / pair.radius[side];
  SegmentSources own;
  double power = scale;
  for (int j = 0; j < 4; ++j, power *= scale) {
    own.f[j] = facing * power * sources.f[j];
    own.h[j] = facing * scale * power * (sources.h[j] + pair.center[side] * sources.f[j]);
  }
  // The two sides must cut the segment at exactly the same point, in units of the focus.
  const double cut = pair.gap_middle() / pair.focus;
  const double span = 1 + facing * cut;
  std::array<std::array<double, 5>, most_segment_nodes> points;
  for (int g = 0; g < nodes; ++g) {
    const double x = cut - facing * span * rules[nodes].nodes[g];
    const double bump = 1 - x * x;
    const double w = scale * (x * pair.focus - pair.center[side]);
    const double inverse = 1 / w;
    const double share = span * rules[nodes].weights[g] * inverse;
    const double once = 0.75 * bump * share * inverse;
    points[g] = {w, share / 2, once, once * inverse, 1.25 * bump * once * inverse * inverse};
  }
  HWY_DYNAMIC_DISPATCH(segment_kernel)
  (std::span(points).first(nodes), own, frame.axis(side), taper, modes);
}

}  // namespace peanut
#endif
