#include "stokes/pair/lubrication.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/pair/lubrication_velocity.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
using namespace stokes;
namespace {

// The velocity follows from V and its gradient in Z; see lubrication.cpp.
void lubrication_kernel(std::span<const LubricationFlow::Terms> terms, const LanePoints& points,
                        ParityFlows& flows, std::size_t first) {
  for (int lane = 0; lane < lane_block; lane += lanes) {
    const auto gather = [&](double LubricationFlow::Terms::*member) HWY_ATTR {
      double values[lanes];
      for (int k = 0; k < lanes; ++k) values[k] = terms[lane + k].*member;
      return load(values);
    };
    using Terms = LubricationFlow::Terms;
    const Vector b = gather(&Terms::focus);
    const Vector inverse_b = all(1.0) / b;
    const Vector middle = gather(&Terms::middle);
    const Vector wall = gather(&Terms::wall);
    const Vector on_sin = gather(&Terms::on_sin);
    const Vector on_cos = gather(&Terms::on_cos);
    const Vector on_odd = gather(&Terms::on_odd);
    const Vector on_even = gather(&Terms::on_even);
    const Lanes far{gather(&Terms::far_x), gather(&Terms::far_y)};
    const Vector far_spin = gather(&Terms::far_spin);
    for (std::size_t k = 0; k < points.rows.rows(); ++k) {
      const Lanes z = load(points.rows[k] + lane, points.rows[k] + lane_block + lane);
      const Vector r2 = hn::MulAdd(z.re, z.re, z.im * z.im);
      const Vector s = hn::Atanh(Tag{}, (b + b) * z.re / hn::MulAdd(b, b, r2)) - middle;
      const Vector excess =
          hn::IfThenElse(hn::Abs(s) < all(0.5), small_sinh_excess(s), hn::Sinh(Tag{}, s) - s);
      const Vector sinh = s + excess;
      const Vector cosh = hn::Sqrt(hn::MulAdd(sinh, sinh, all(1.0)));
      const Vector rise = s * sinh * sinh / (cosh + all(1.0));  // s (cosh - 1)
      const Vector profile = all(2.0) * hn::MulAdd(excess, cosh, rise) - all(4.0) * s * wall;
      const Vector steepness = all(4.0) * (sinh * sinh - wall);
      const Lanes phase = minus({b * b, all(0.0)}, times(z, z));
      const Vector inverse =
          all(1.0) / hn::Sqrt(hn::MulAdd(phase.re, phase.re, phase.im * phase.im));
      const Lanes turn{(b * b - r2) * inverse, (b + b) * z.im * inverse};  // exp(i Im Z)
      const Lanes frame = times(Lanes{phase.im, hn::Neg(phase.re)}, inverse * inverse_b);
      const auto add = [&](Matrix& flow, Vector value, Lanes gradient, Lanes rigid) HWY_ATTR {
        double* x = flow[2 * k] + first + lane;
        double* y = flow[2 * k + 1] + first + lane;
        store(times_plus(frame, minus(gradient, times(conj(z), value * inverse_b)),
                         minus(load(x, y), rigid)),
              x, y);
      };
      add(flows[0], profile * on_sin * turn.im,
          {steepness * on_sin * turn.im, profile * on_sin * turn.re}, {far.re, all(0.0)});
      add(flows[1],
          profile * on_cos * turn.re + on_odd * (rise - excess - wall * sinh) +
              on_even * (wall * cosh + s * sinh),
          {steepness * on_cos * turn.re + on_odd * (s * sinh - wall * cosh) +
               on_even * ((wall + all(1.0)) * sinh + s * cosh),
           hn::Neg(profile * on_cos * turn.im)},
          {hn::Neg(far_spin * z.im), hn::MulAdd(far_spin, z.re, far.im)});
    }
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut::stokes {

HWY_EXPORT(lubrication_kernel);

void LubricationFlow::add_velocities(std::span<const LubricationFlow> cases,
                                     const LanePoints& points, ParityFlows& flows,
                                     std::size_t first) {
  std::array<Terms, lane_block> terms{};
  for (std::size_t lane = 0; lane < lane_block; ++lane) {
    terms[lane] = cases[std::min(lane, cases.size() - 1)].terms_;
  }
  HWY_DYNAMIC_DISPATCH(lubrication_kernel)(terms, points, flows, first);
}

}  // namespace peanut::stokes
#endif
