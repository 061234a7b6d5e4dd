// Shifts along the tree have few sources to a target, so here the lanes hold terms.
#include "fmm/translation.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fmm/translation.cpp"
#include <hwy/foreach_target.h>

#include "fmm/binomials.hpp"
#include "fmm/crossing.hpp"
#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

/// The source about the target's origin, with term m multiplied by x^m.
struct Scaled {
  alignas(64) double phi_re[max_cell_width];
  alignas(64) double phi_im[max_cell_width];
  alignas(64) double psi_re[max_cell_width];
  alignas(64) double psi_im[max_cell_width];
  Complex vortex;  // i * strength * offset
};

// Moving the origin by d adds conj(d) phi' to psi.
template <Translation Kind>
HWY_INLINE void scale_source(const Shift& shift, Complex x, Scaled& scaled) {
  constexpr bool incoming = Kind == Translation::incoming_to_incoming;
  constexpr int neighbour = incoming ? 1 : -1;
  const ConstSeries source = shift.source;
  const Lanes arm = all(std::conj(shift.offset) * (1 / shift.source_radius));
  Powers powers(x);
  for (int m = 0; m < shift.source_terms; m += lanes, powers.advance()) {
    Vector factor = counting_from(m + neighbour);
    if constexpr (incoming) {
      factor = hn::IfThenElseZero(factor < all(static_cast<double>(source.width)), factor);
    } else {
      factor = hn::IfThenElse(factor == all(0.0), all(1.0), hn::Neg(factor));
    }
    const Lanes slope =
        times(load(source.phi_re() + m + neighbour, source.phi_im() + m + neighbour), factor);
    const Lanes psi = times_plus(arm, slope, load(source.psi_re() + m, source.psi_im() + m));
    store(times(load(source.phi_re() + m, source.phi_im() + m), powers.current), scaled.phi_re + m,
          scaled.phi_im + m);
    store(times(psi, powers.current), scaled.psi_re + m, scaled.psi_im + m);
  }
  if constexpr (!incoming) {
    const double strength = source.psi_re()[0];
    scaled.vortex = {-strength * shift.offset.imag(), strength * shift.offset.real()};
    scaled.psi_re[0] = -(source.phi_re()[0] + scaled.vortex.real());
    scaled.psi_im[0] = source.phi_im()[0] + scaled.vortex.imag();
  }
}

template <int Vectors>
HWY_INLINE void add_block(const Binomials& matrix, const Scaled& scaled, int begin, int end,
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
    const Lanes a{all(scaled.phi_re[m]), all(scaled.phi_im[m])};
    const Lanes b{all(scaled.psi_re[m]), all(scaled.psi_im[m])};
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
HWY_INLINE void translate_all(std::span<const Shift> shifts, double radius, Series target) {
  constexpr int widest = lanes == 8 ? 4 : 2;
  const Binomials& matrix = Binomials::of(Kind);
  Scaled scaled;
  scaled.vortex = 0;
  Complex stokeslet;
  double vortex = 0;
  for (const Shift& shift : shifts) {
    const Complex d = shift.offset;
    const Complex inverse = std::conj(d) * (1 / length_squared(d));
    constexpr bool upward = Kind == Translation::outgoing_to_outgoing;
    const Complex x = upward ? -shift.source_radius * inverse : d * (1 / shift.source_radius);
    const Complex y = upward ? d * (-1 / radius) : radius * inverse;
    scale_source<Kind>(shift, x, scaled);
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
      vortex += shift.source.psi_re()[0];
    }
  }
  target.add_phi(0, stokeslet);
  target.add_psi(0, vortex);
}

void translate_kernel(Translation kind, std::span<const Shift> shifts, double radius,
                      Series target) {
  if (kind == Translation::outgoing_to_outgoing) {
    translate_all<Translation::outgoing_to_outgoing>(shifts, radius, target);
  } else {
    translate_all<Translation::incoming_to_incoming>(shifts, radius, target);
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(translate_kernel);

void translate(Translation kind, std::span<const Shift> shifts, double target_radius,
               Series target) {
  if (kind == Translation::outgoing_to_incoming) {
    translate_across(shifts, target_radius, target);
  } else {
    HWY_DYNAMIC_DISPATCH(translate_kernel)(kind, shifts, target_radius, target);
  }
}

}  // namespace peanut
#endif
