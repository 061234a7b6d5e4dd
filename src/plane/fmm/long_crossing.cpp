// With X and Y the two radii over the distance, source term m feeds target term l through
// C(m + l - 1, l) X^m Y^l. Its factors would overflow, but it is a probability: small outside a
// band about a ridge. So it is found by a recurrence in m, with target terms in the lanes.
#include "plane/fmm/long_crossing.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plane/fmm/long_crossing.cpp"
#include <hwy/foreach_target.h>

#include "plane/fmm/recentre-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

constexpr double negligible = 1e-20;
constexpr int vectors = lane_block / lanes;

HWY_INLINE void add_terms(Series target, int l, Lanes phi, Lanes psi, Lanes factor) {
  double* const re[2] = {target.phi_re() + l, target.psi_re() + l};
  double* const im[2] = {target.phi_im() + l, target.psi_im() + l};
  store(times_plus(phi, factor, load(re[0], im[0])), re[0], im[0]);
  store(times_plus(psi, factor, load(re[1], im[1])), re[1], im[1]);
}

/// Term 0 holds the Stokeslet and the vortex, which expand through logarithms.
HWY_INLINE void add_logarithms(const Shift& shift, const Recentred& source, double target_radius,
                               Series target) {
  const Complex stokeslet = source.series.phi(0);
  add_constant_logarithms(shift, source, target_radius, target);
  Powers powers(-target_radius * std::conj(shift.offset) / length_squared(shift.offset));
  for (int l = 0; l < round_up(shift.target_terms, lane_block); l += lanes, powers.advance()) {
    const Vector term = counting_from(l);
    const Vector once = hn::IfThenElseZero(term > all(0.0), all(-1.0) / hn::Max(term, all(1.0)));
    const Vector twice =
        hn::IfThenElseZero(term > all(1.0), once / hn::Min(all(1.0) - term, all(-1.0)));
    add_terms(target, l, add_multiple(twice, all(source.vortex), times(all(stokeslet), once)),
              times(all(source.series.psi(0)), once), powers.current);
    const double size =
        std::abs(hn::GetLane(powers.current.re)) + std::abs(hn::GetLane(powers.current.im));
    if (size < negligible) break;
  }
}

/// Adds lane_block target terms from `first` on. `entries` are those of source term `begin`, and
/// `steps` has X / m.
HWY_INLINE void add_block(ConstSeries source, const double* steps, const double* entries, int begin,
                          int end, int first, Powers& turns, Series target) {
  constexpr int between_checks = 64;
  const Vector x = all(steps[1]);
  Vector entry[vectors];
  Vector term[vectors];
  Lanes phi[vectors];
  Lanes psi[vectors];
#pragma GCC unroll 8
  for (int j = 0; j < vectors; ++j) {
    entry[j] = load(entries + j * lanes);
    term[j] = counting_from(first + j * lanes);
    phi[j] = psi[j] = all(Complex());
  }
  for (int m = begin; m < end;) {
    for (const int stop = std::min(end, m + between_checks); m < stop; ++m) {
      const Lanes a = all(source.phi(m));
      const Lanes b = all(source.psi(m));
#pragma GCC unroll 8
      for (int j = 0; j < vectors; ++j) {
        phi[j] = add_multiple(entry[j], a, phi[j]);
        psi[j] = add_multiple(entry[j], b, psi[j]);
        entry[j] = entry[j] * hn::MulAdd(all(steps[m]), term[j], x);
      }
    }
    if (hn::AllTrue(Tag{}, entry[0] + entry[vectors - 1] < all(negligible))) break;
  }
#pragma GCC unroll 8
  for (int j = 0; j < vectors; ++j, turns.advance())
    add_terms(target, first + j * lanes, phi[j], psi[j], turns.current);
}

void long_kernel(const Shift& shift, double target_radius, Series target, Equation equation) {
  const double distance = length(shift.offset);
  const Complex turn = std::conj(shift.offset) / distance;
  const double x = shift.source_radius / distance;
  const double y = target_radius / distance;
  const int width = round_up(shift.source_terms, lane_block);
  double* const scratch = thread_scratch<Shift>(std::size_t{5} * width);
  Recentred source{{scratch, width}, equation};
  recentre<Translation::outgoing_to_incoming>(shift, turn, source);
  add_logarithms(shift, source, target_radius, target);
  double* const steps = scratch + 4 * width;
  for (int m = 0; m < width; m += lanes)
    store(all(x) / hn::Max(counting_from(m), all(1.0)), steps + m);

  Powers turns(-turn);
  int begin = 1;
  double corner = x;  // the entry at the band's lower edge, for the block's first term
  for (int first = 0; first < shift.target_terms; first += lane_block) {
    for (; corner < negligible; ++begin) {
      const double step = begin + 1 < shift.source_terms ? steps[begin] * first + x : 0;
      if (step <= 1) return;
      corner *= step;
    }
    alignas(64) double entries[lane_block];
    for (int j = 0; j < lane_block; j += lanes) {
      store(all(y) * counting_from(begin + first + j) / counting_from(first + j + 1), entries + j);
    }
    for (double& entry : entries) entry = std::exchange(corner, corner * entry);
    add_block(source.series, steps, entries, begin, shift.source_terms, first, turns, target);
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(long_kernel);

void translate_long(const Shift& shift, double target_radius, Series target, Equation equation) {
  HWY_DYNAMIC_DISPATCH(long_kernel)(shift, target_radius, target, equation);
}

}  // namespace peanut
#endif
