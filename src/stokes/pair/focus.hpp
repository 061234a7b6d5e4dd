// What a disk's modes mean to a gap follows from their flow at the focus inside the disk.
#pragma once

#include "stokes/pair/frame.hpp"

namespace peanut {

struct FocusValues {
  /// The rigid motion, about the centre, that strains the gap as the force-free modes do.
  RigidMotion motion;
  /// Their share in the bipolar harmonic 1 that no rigid motion has, in the side's own frame.
  Complex first_harmonic;
};

/// From the first `terms` of the modes. Rigid slots are ignored.
FocusValues focus_values(const PairFrame& pair, int side, ConstModes modes, int terms);

/// The transpose, by reciprocity: adds the force-free outgoing modes of a contact flow that puts
/// `load` on this side. `axis` is the side's x axis in the frame of `load` and `modes`.
void add_focus_modes(const PairFrame& pair, int side, Complex axis, const RigidLoad& load,
                     int terms, Modes modes);

/// The true mode -1 of the same, in the frame of the disks.
Complex focus_stresslet(const PairFrame& pair, int side, const RigidLoad& load);

/// No mode of a focus matters once it has fallen by this power of e.
inline constexpr double whole_decay = 50;

/// The terms after which the modes of a focus have fallen by exp(-decay), at most `width`.
inline int focus_terms(const PairFrame& pair, int side, double decay, int width) {
  const double terms = decay / pair.shape().depth[side];
  return terms < width ? round_up(1 + static_cast<int>(terms), lane_block) : width;
}

}  // namespace peanut
