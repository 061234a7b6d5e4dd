// Shifts along the tree have few sources to a target, and near ones have many terms. So here the
// lanes hold terms.
#include "plane/fmm/translation.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plane/fmm/translation.cpp"
#include <hwy/foreach_target.h>

#include "plane/fmm/binomials.hpp"
#include "plane/fmm/crossing.hpp"
#include "plane/fmm/long_crossing.hpp"
#include "plane/fmm/recentre-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

template <int Vectors>
HWY_INLINE void add_block(const Binomials& matrix, const Recentred& scaled, int begin, int end,
                          int first, Powers& powers, Series target) {
  Lanes phi[Vectors];
  Lanes psi[Vectors];
  const double* column[Vectors];
#pragma GCC unroll 4
  for (int j = 0; j < Vectors; ++j) {
    column[j] = matrix.column(first + j * lanes);
    phi[j] = times(all(scaled.vortex), load(column[j] + Binomials::vortex_row * lane_block));
    psi[j] = all(Complex());
  }
  for (int m = begin; m < end; ++m) {
    const Lanes a{all(scaled.series.phi(m))};
    const Lanes b{all(scaled.series.psi(m))};
#pragma GCC unroll 4
    for (int j = 0; j < Vectors; ++j) {
      const Vector entry = load(column[j] + m * lane_block);
      phi[j] = {hn::MulAdd(entry, a.re, phi[j].re), hn::MulAdd(entry, a.im, phi[j].im)};
      psi[j] = {hn::MulAdd(entry, b.re, psi[j].re), hn::MulAdd(entry, b.im, psi[j].im)};
    }
  }
#pragma GCC unroll 4
  for (int j = 0; j < Vectors; ++j, powers.advance()) {
    const int l = first + j * lanes;
    double* const re[2] = {target.phi_re() + l, target.psi_re() + l};
    double* const im[2] = {target.phi_im() + l, target.psi_im() + l};
    store(times_plus(phi[j], powers.current, load(re[0], im[0])), re[0], im[0]);
    store(times_plus(psi[j], powers.current, load(re[1], im[1])), re[1], im[1]);
  }
}

template <Translation Kind>
HWY_INLINE void translate_all(std::span<const Shift> shifts, double radius, Series target,
                              Equation equation) {
  constexpr int widest = lanes == 8 ? 4 : 2;
  const Binomials& matrix = Binomials::of(Kind);
  alignas(64) double row[4 * max_tabled_terms];
  Recentred scaled{{row, max_tabled_terms}, equation};
  Complex stokeslet;
  Complex vortex;
  for (const Shift& shift : shifts) {
    const Complex d = shift.offset;
    const Complex inverse = std::conj(d) * (1 / length_squared(d));
    constexpr bool upward = Kind == Translation::outgoing_to_outgoing;
    constexpr bool across = Kind == Translation::outgoing_to_incoming;
    const Complex x = upward || across ? (upward ? -1 : 1) * shift.source_radius * inverse
                                       : d * (1 / shift.source_radius);
    const Complex y = upward ? d * (-1 / radius) : (across ? -radius : radius) * inverse;
    recentre<Kind>(shift, x, scaled);
    if constexpr (across) add_constant_logarithms(shift, scaled, radius, target);
    Powers powers(y);
    for (int l = 0; l < shift.target_terms; l += widest * lanes) {
      const int vectors = std::min(widest, (shift.target_terms - l + lanes - 1) / lanes);
      const int begin = Kind == Translation::incoming_to_incoming ? l : 0;
      const int end = Kind == Translation::outgoing_to_outgoing
                          ? std::min(shift.source_terms, l + vectors * lanes)
                          : shift.source_terms;
      if (vectors == 1) {
        add_block<1>(matrix, scaled, begin, end, l, powers, target);
      } else if (vectors == 2) {
        add_block<2>(matrix, scaled, begin, end, l, powers, target);
      } else if (vectors == 3) {
        add_block<3>(matrix, scaled, begin, end, l, powers, target);
      } else {
        add_block<widest>(matrix, scaled, begin, end, l, powers, target);
      }
    }
    if constexpr (upward) {
      stokeslet += shift.source.phi(0) + scaled.vortex;
      vortex += equation == Equation::harmonic ? shift.source.psi(0) : shift.source.psi_re()[0];
    }
  }
  target.add_phi(0, stokeslet);
  target.add_psi(0, vortex);
}

void translate_kernel(Translation kind, std::span<const Shift> shifts, double radius, Series target,
                      Equation equation) {
  if (kind == Translation::outgoing_to_outgoing) {
    translate_all<Translation::outgoing_to_outgoing>(shifts, radius, target, equation);
  } else if (kind == Translation::outgoing_to_incoming) {
    translate_all<Translation::outgoing_to_incoming>(shifts, radius, target, equation);
  } else {
    translate_all<Translation::incoming_to_incoming>(shifts, radius, target, equation);
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(translate_kernel);

void translate(Translation kind, std::span<Shift> shifts, double target_radius, Series target,
               Equation equation) {
  const auto by_terms = HWY_DYNAMIC_DISPATCH(translate_kernel);
  if (kind != Translation::outgoing_to_incoming) {
    by_terms(kind, shifts, target_radius, target, equation);
    return;
  }
  // Measured: from this many products of terms, a shift is faster on its own.
  constexpr int large = 400;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < shifts.size(); ++k) {
    const Shift& shift = shifts[k];
    if (std::max(shift.source_terms, shift.target_terms) > max_tabled_terms) {
      translate_long(shift, target_radius, target, equation);
    } else if (shift.source_terms * shift.target_terms >= large) {
      // Whole blocks, so that every vector width gives the same terms.
      Shift whole = shift;
      whole.target_terms = round_up(shift.target_terms, lane_block);
      by_terms(kind, {&whole, 1}, target_radius, target, equation);
    } else if (kept++ != k) {
      shifts[kept - 1] = shift;
    }
  }
  translate_across(shifts.first(kept), target_radius, target, equation);
}

}  // namespace peanut
#endif
