// A close pair's flow beyond its disks' own modes, compressed to modes on the two disks.
#pragma once

#include <span>

#include "stokes/pair/frame.hpp"
#include "stokes/pair/harmonics.hpp"

namespace peanut {

/// What a pair's flow does to one of its own disks.
struct SideEffect {
  Complex velocity;
  /// Of the surface.
  double spin_speed = 0;
  /// The true mode -1, without the contact flow.
  Complex stresslet;
};

enum class PairPart {
  flow,
  /// Good for the pressure alone: without the vortices that carry its jump across the gap.
  pressure,
};

/// The true modes converge slowly, since their images pile up at the gap. A smooth taper makes them
/// converge fast everywhere but in the neck, which no third disk enters.
class PairCorrection {
 public:
  PairCorrection() = default;
  /// For disks with `inputs` modes, to about exp(-decay) further than `neck` from the middle of the
  /// gap. Each side gets at least `least` modes.
  PairCorrection(const PairFrame& pair, std::array<int, 2> inputs, std::array<int, 2> least,
                 double neck, double decay);

  [[nodiscard]] int width(int side) const { return static_cast<int>(tapers_[side].size()) - 2; }

  /// Overwrites `outputs`, which are at least width() wide, with the two-body correction of the
  /// force-free `inputs` and the contact flow of `motion`.
  std::array<SideEffect, 2> apply(const PairFrame& pair, const ContactProfile& profile,
                                  const std::array<ConstModes, 2>& inputs,
                                  const RigidMotion& motion, PairPart part,
                                  const std::array<Modes, 2>& outputs) const;

 private:
  HarmonicSum sum_;
  std::array<std::span<const double>, 2> tapers_;
  std::array<std::span<const double>, 2> segment_tapers_;
  /// Zero where the contact flow's sources stay at the foci.
  int segment_nodes_ = 0;
  int carried_terms_ = 0;
};

}  // namespace peanut
