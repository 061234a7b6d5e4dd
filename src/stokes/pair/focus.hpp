// What a disk's modes mean to a gap follows from their flow at the focus inside the disk.
#pragma once

#include "stokes/pair/frame.hpp"

namespace peanut::stokes {

/// No mode of a focus matters once it has fallen by this power of e.
inline constexpr double whole_decay = 50;

/// For each pair, the relative rigid motion that strains its gap as the force-free `modes` of its
/// disks do. They count until those of the focus have fallen by exp(-decay).
void focus_strains(std::span<const PairFrame> pairs, const RowLayout& layout, const double* modes,
                   double decay, std::span<RigidMotion> strains);

/// The transpose, by reciprocity: adds the force-free outgoing modes that lubrication flows give a
/// disk. `loads` are by pair, and `ends` are the disk's.
void add_focus_modes(std::span<const PairFrame> pairs, std::span<const Index> ends,
                     std::span<const RigidLoad> loads, double decay, Modes modes);

}  // namespace peanut::stokes
