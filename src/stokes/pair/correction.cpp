#include "stokes/pair/correction.hpp"

#include "control/orders.hpp"
#include "numerics/taper.hpp"
#include "stokes/modes/conversions.hpp"
#include "stokes/pair/focus.hpp"
#include "stokes/pair/segment.hpp"

namespace peanut {
namespace {

/// A contact flow has poles of up to the fourth order at the gap, so what a taper misses of it is
/// larger in a narrow neck.
double neck_decay(const PairFrame& pair, double neck, double decay) {
  constexpr double pole_order = 3;  // one less, since the flow itself grows in a wedge
  // That of equal disks whose third lies a quarter turn from their gap.
  const double usual = 2.5 * pair.radius(1) / (1 + pair.ratio());
  const double nearest = std::hypot(neck, pair.shape().focus * pair.unit());
  return decay + pole_order * std::max(0.0, std::log(usual / nearest));
}

/// The loads of a narrow gap are huge, and their flows nearly cancel. Spread along the segment they
/// stay small, but reach the middle of the gap. So a wide gap, or a crowded one, keeps them at the
/// foci.
int segment_nodes(const PairFrame& pair, double neck, double decay) {
  const double focus = pair.shape().focus * pair.unit();
  constexpr double widest_strip = 0.75;  // beyond it, loads are below a hundred times the motion
  // Of the neck. Measured: the modes grow by about the exponential of this times the decay.
  // More growth is worth it where the loads at the foci would lose more digits.
  const double growth = 1.8 + 1.2 * std::log(widest_strip / pair.shape().strip());
  const double widest_gap = std::min(0.15, growth / decay);
  if (pair.shape().strip() > widest_strip || focus > neck ||
      pair.gap() * pair.unit() > widest_gap * neck)
    return 0;
  // Gauss's rule converges at the size of the ellipse about half the segment that clears the neck.
  // The densities take up two nodes. One node can be worth several levels, whose changes would then
  // hide its lack, so the count is rounded up where many digits are wanted.
  constexpr double many_digits = 18;
  const double nodes = (decay > many_digits ? 3 : 2.5) + decay / (2 * std::asinh(2 * neck / focus));
  return std::clamp(static_cast<int>(nodes), least_segment_nodes, most_segment_nodes);
}

}  // namespace

PairCorrection::PairCorrection(const PairFrame& pair, std::array<int, 2> inputs,
                               std::array<int, 2> least, double neck, double decay) {
  const Bipolar& shape = pair.shape();
  const double outer_decay = neck_decay(pair, neck, decay);
  segment_nodes_ = segment_nodes(pair, neck, outer_decay);
  constexpr double growth = 4;  // of the modes, before they decay
  const double carried = (decay + growth) / std::log(shape.distance() / shape.radius[1]);
  carried_terms_ = round_up(3 + static_cast<int>(carried), lane_block);
  least[1] = std::max(least[1], carried_terms_);
  const double reach = segment_nodes_ > 0 ? neck : std::hypot(neck, shape.focus * pair.unit());
  for (int side = 0; side < 2; ++side) {
    const TaperOrder order = taper_order(reach / pair.radius(side), outer_decay, least[side]);
    tapers_[side] = segment_tapers_[side] = shared_taper(order.width, order.sharpness);
    // Sources in the gap have growing modes, so they get no more than the neck calls for.
    const TaperOrder fewest = taper_order(reach / pair.radius(side), outer_decay, 0);
    if (fewest.width < order.width)
      segment_tapers_[side] = shared_taper(fewest.width, fewest.sharpness);
  }
  sum_ = HarmonicSum(shape, inputs, {width(0), width(1)}, decay);
}

std::array<SideEffect, 2> PairCorrection::apply(const PairFrame& pair,
                                                const ContactProfile& profile,
                                                const std::array<ConstModes, 2>& inputs,
                                                const RigidMotion& motion, PairPart part,
                                                const std::array<Modes, 2>& outputs) const {
  const Bipolar& shape = pair.shape();
  double* scratch = thread_scratch<PairCorrection>(
      std::size_t{4} * (inputs[0].width + inputs[1].width + width(0) + width(1) + 4 * lane_block));
  const auto take = [&](int terms) {
    const Modes row{scratch, terms + lane_block};
    scratch += row.size();
    return row;
  };
  std::array<PairSide, 2> sides{};
  RigidMotion relative = motion;
  for (int side = 0; side < 2; ++side) {
    const Modes own = take(inputs[side].width);
    rotate_modes(inputs[side], pair.axis(side), own);
    own.clear_rigid();
    const FocusValues focus = focus_values(
        pair, side, inputs[side], focus_terms(pair, side, whole_decay, inputs[side].width));
    relative = relative - pair.relative_motion(side, focus.motion);
    sides[side] = {own, focus.first_harmonic, take(width(side))};
  }
  reflect_modes(shape, sum_, sides);

  // The smaller disk's modes converge fast on the larger, and the rest is in closed form.
  const ContactFlow contact(profile, motion);
  const RigidMotion carried =
      carried_motion(shape, sides[1].input, std::min(carried_terms_, inputs[1].width)) +
      carried_motion(shape, sides[1].output, carried_terms_);
  const RigidMotion first = move_motion(carried, -shape.center[0]) + contact.on_first_side();

  RigidMotion spread;  // the part of the motion whose sources lie along the segment
  RigidLoad focused;   // the load of the rest
  if (segment_nodes_ == 0) {
    focused = pair.stiffness().load(motion);
  } else {
    spread = motion;
    if (part == PairPart::pressure) {
      spread.stream = pair.stiffness().free_flux(motion);
      focused = pair.stiffness().load({0, 0, motion.stream - spread.stream});
    }
  }
  const SegmentSources sources =
      part == PairPart::flow ? contact.sources() : ContactFlow(profile, spread).sources();
  std::array<SideEffect, 2> effects;
  for (int side = 0; side < 2; ++side) {
    const Complex axis = pair.axis(side);
    const Modes own = sides[side].output;
    const RigidMotion moved = move_motion(side == 0 ? first : first + relative, shape.center[side]);
    effects[side] = {moved.linear * pair.axis(0), moved.angular * shape.radius[side],
                     own[-1] * axis * axis};
    RigidLoad load;
    if (segment_nodes_ == 0 || part == PairPart::pressure) {
      load = pair.load_on(side, focused);
      add_focus_modes(pair, side, 1, {load.linear * std::conj(axis), load.angular, load.stream},
                      focus_terms(pair, side, whole_decay, width(side)), own);
      if (part == PairPart::pressure) load.stream = 0;
    }
    rotate_tapered(own, std::conj(axis), tapers_[side], outputs[side]);
    if (segment_nodes_ > 0)
      add_segment_modes(pair, side, sources, segment_nodes_, segment_tapers_[side], outputs[side]);
    add_load(outputs[side], load, pair.radius(side));
  }
  return effects;
}

}  // namespace peanut
