// Making room between disks that overlap or touch.
#pragma once

#include "peanut/suspension.hpp"

namespace peanut {

/// At most one of them: the gap for shrink_factor, or that for separate_to_gap.
struct GapOptions {
  std::optional<double> shrink_to_gap{};
  std::optional<double> separate_to_gap{};
};

struct PEANUT_API GapRepair {
  /// If the disks were shrunk, and not moved.
  std::optional<double> shrink_factor{};
  double largest_move = 0;
  double mean_move = 0;

  /// A sentence for the user.
  [[nodiscard]] std::string describe(std::span<const Disk> repaired, const std::optional<Box>& box,
                                     const Walls& walls) const;
};

/// Changes the disks as the options ask. `bodies` are those of Problem::bodies.
PEANUT_API GapRepair repair_gaps(std::vector<Disk>& disks, const GapOptions& options,
                                 const std::optional<Box>& box = {}, const Walls& walls = {},
                                 std::span<const std::int64_t> bodies = {});

/// The disks' share of their cell, channel or container, or else of the rectangle around them.
/// There must be a disk.
[[nodiscard]] PEANUT_API double area_fraction(std::span<const Disk> disks,
                                              const std::optional<Box>& box,
                                              const Walls& walls = {});

}  // namespace peanut
