#include "stokes/modes/conversions.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/modes/conversions.cpp"
#include <hwy/foreach_target.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
using namespace stokes;
namespace {

template <bool Tapered>
HWY_INLINE void rotate(ConstModes in, int terms, Complex axis, const double* taper, Modes out) {
  const Lanes back = all(std::conj(axis));
  Powers powers(axis);
  for (int m = 0; m < terms; m += lanes, powers.advance()) {
    Lanes negative = times(conj(powers.current), back);
    Lanes positive = times(powers.current, back);
    if constexpr (Tapered) {
      negative = times(negative, load(taper + m + 2));
      positive = times(positive, load(taper + m));
    }
    const double* from = in.row + m;
    double* to = out.row + m;
    store(times(load(from, from + 2 * in.width), negative), to, to + 2 * out.width);
    store(times(load(from + in.width, from + 3 * in.width), positive), to + out.width,
          to + 3 * out.width);
  }
  for (int m = terms; m < out.width; m += lanes) {
    for (int part = 0; part < 4; ++part) store(all(0.0), out.row + part * out.width + m);
  }
}

void rotate_kernel(ConstModes in, Complex axis, Modes out) {
  rotate<false>(in, in.width, axis, nullptr, out);
}

void taper_kernel(ConstModes in, Complex axis, std::span<const double> taper, Modes out) {
  rotate<true>(in, static_cast<int>(taper.size()) - 2, axis, taper.data(), out);
}

// phi_m = g_-m and psi_n = (n - 2) g_(2-n) - conj(g_n).
void outgoing_kernel(const double* in, int width, double* out) {
  const Series series{out, width};
  for (int m = 0; m < width; m += lanes) {
    store(load(in + m, in + 2 * width + m), series.phi_re() + m, series.phi_im() + m);
  }
  for (int n = 0; n < width; n += lanes) {
    // The first two lanes read outside phi; the caller overwrites what they give.
    const Lanes lower = load(series.phi_re() + n - 2, series.phi_im() + n - 2);
    const Lanes upper = load(in + width + n, in + 3 * width + n);
    store(minus(times(lower, counting_from(n - 2)), conj(upper)), series.psi_re() + n,
          series.psi_im() + n);
  }
}

// g_n = phi_n and g_-m = -conj((m + 2) phi_(m+2) + psi_m).
void incoming_kernel(const double* in, int width, double* out) {
  const ConstSeries series{in, width};
  for (int m = 0; m < width; m += lanes) {
    double* positive = out + width + m;
    store(
        plus(load(positive, positive + 2 * width), load(series.phi_re() + m, series.phi_im() + m)),
        positive, positive + 2 * width);
    const Lanes sum =
        plus(times(load(series.phi_re() + m + 2, series.phi_im() + m + 2), counting_from(m + 2)),
             load(series.psi_re() + m, series.psi_im() + m));
    store(minus(load(out + m, out + 2 * width + m), conj(sum)), out + m, out + 2 * width + m);
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut::stokes {

HWY_EXPORT(rotate_kernel);
HWY_EXPORT(taper_kernel);
HWY_EXPORT(outgoing_kernel);
HWY_EXPORT(incoming_kernel);

void rotate_modes(ConstModes modes, Complex axis, Modes rotated) {
  HWY_DYNAMIC_DISPATCH(rotate_kernel)(modes, axis, rotated);
}

void rotate_tapered(ConstModes modes, Complex axis, std::span<const double> taper, Modes rotated) {
  HWY_DYNAMIC_DISPATCH(taper_kernel)(modes, axis, taper, rotated);
}

void modes_to_outgoing(const double* modes, int width, double* series) {
  const ConstModes in{modes, width};
  const Series out{series, width};
  out.psi_re()[width - 2] = out.psi_re()[width - 1] = 0;
  HWY_DYNAMIC_DISPATCH(outgoing_kernel)(modes, width, series);
  out.add_phi(0, -2.0 * in[0]);
  out.psi_re()[0] = in.vortex();
  out.psi_im()[0] = out.psi_re()[1] = 0;
  out.psi_im()[1] = in.spin();
  out.add_psi(2, in[0]);
}

void add_to_outgoing(ConstModes modes, double factor, Series series) {
  double* const own = thread_scratch<Series>(modes.size());
  modes_to_outgoing(modes.row, modes.width, own);
  add_modes({own, modes.width}, {series.row, series.width}, factor);
}

void add_incoming_to_modes(const double* series, int width, double* modes) {
  const ConstSeries in{series, width};
  const Modes out{modes, width};
  HWY_DYNAMIC_DISPATCH(incoming_kernel)(series, width, modes);
  out.add(0, in.phi(0));
  out.spin() += in.phi(1).imag();
  for (const int unused : {width - 2, width - 1, width})
    modes[unused] = modes[2 * width + unused] = 0;
  modes[width + 1] = 0;
}

}  // namespace peanut::stokes
#endif
