// The first step of a translation whose lanes hold terms. Included once for each instruction set.
#if defined(PEANUT_RECENTRE) == defined(HWY_TARGET_TOGGLE)
#ifdef PEANUT_RECENTRE
#undef PEANUT_RECENTRE
#else
#define PEANUT_RECENTRE
#endif

#include "numerics/complex_lanes-inl.hpp"
#include "plane/fmm/translation.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {

/// The source about the target's origin, with term m multiplied by x^m.
struct Recentred {
  Series series;
  Equation equation;
  Complex vortex{};  // i * strength * offset
};

// Moving the origin by d adds conj(d) phi' to psi.
template <Translation Kind>
HWY_INLINE void recentre(const Shift& shift, Complex x, Recentred& scaled) {
  constexpr bool incoming = Kind == Translation::incoming_to_incoming;
  constexpr int neighbour = incoming ? 1 : -1;
  const ConstSeries source = shift.source;
  const bool is_coupled = scaled.equation == Equation::biharmonic;
  const Lanes arm = all(is_coupled ? std::conj(shift.offset) * (1 / shift.source_radius) : 0);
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
    store(times(load(source.phi_re() + m, source.phi_im() + m), powers.current),
          scaled.series.phi_re() + m, scaled.series.phi_im() + m);
    store(times(psi, powers.current), scaled.series.psi_re() + m, scaled.series.psi_im() + m);
  }
  if (!incoming && is_coupled) {
    const double strength = source.psi_re()[0];
    scaled.vortex = {-strength * shift.offset.imag(), strength * shift.offset.real()};
    scaled.series.psi_re()[0] = -(source.phi_re()[0] + scaled.vortex.real());
    scaled.series.psi_im()[0] = source.phi_im()[0] + scaled.vortex.imag();
  }
}

/// The terms of an incoming series that the logarithm of the distance multiplies.
HWY_INLINE void add_constant_logarithms(const Shift& shift, const Recentred& source,
                                        double target_radius, Series target) {
  const double logarithm = std::log(length_squared(shift.offset)) - 1;
  if (source.equation == Equation::harmonic) {
    target.add_phi(0, (logarithm + 1) / 2 * source.series.phi(0));
    target.add_psi(0, (logarithm + 1) / 2 * source.series.psi(0));
    return;
  }
  target.add_phi(0, logarithm * source.series.phi(0) + (logarithm - 1) * source.vortex);
  target.add_phi(1, {0, logarithm * shift.source.psi_re()[0] * target_radius / 2});
}

}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
