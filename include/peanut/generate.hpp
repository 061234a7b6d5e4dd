// Test configurations. The same arguments give the same bits on every platform.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "peanut/export.hpp"
#include "peanut/options.hpp"
#include "peanut/types.hpp"

namespace peanut {

struct PackingOptions {
  std::size_t count = 0;
  /// The disks' area over that of their square.
  double fraction = 0;
  /// In radii of the smaller disk of a pair.
  double min_gap = 1e-3;
  std::uint64_t seed = 0;
  /// Sizes, used in equal numbers.
  std::vector<double> radii{1.0};
  /// Instead spreads the sizes evenly from the first of two `radii` to the second.
  bool spread = false;
  bool periodic = false;
  /// Monte Carlo moves per disk, once the disks fit.
  int sweeps = 200;
  Progress progress{};
  /// With `spread`, the number of disks of a radius r falls as r to the minus this power.
  double power_law = 0;
  /// Compresses the disks until they jam, with their contacts near `min_gap`. That sets the
  /// fraction, so leave it at zero.
  bool jammed = false;
  /// The square stands on a plane wall. A channel or a container takes its place, and then either
  /// `count` or `fraction` is left at zero; with `jammed`, all radii are scaled to fill it.
  Walls walls{};
  /// Packs copies of this rigid body, each turned at random, in place of `radii`. `count` then
  /// counts them, and disk k belongs to copy k / shape.size().
  std::vector<Disk> shape{};
};

struct Packing {
  std::vector<Disk> disks;
  /// The square, with a corner at the origin. Disks lie wholly inside it unless it is periodic.
  /// With walls, the size of the rectangle around the room.
  Box box;
};

/// A random packing, by Monte Carlo moves or by compression.
[[nodiscard]] PEANUT_API Packing generate_packing(const PackingOptions& options);

/// Each disk is exactly `gap` radii from an earlier one, and no closer to any.
[[nodiscard]] PEANUT_API std::vector<Disk> generate_cluster(std::size_t count, double gap,
                                                            std::uint64_t seed, double radius = 1);

/// The sites of a triangular lattice, ring by ring: 7, 19, 37, ... disks make a whole hexagon.
[[nodiscard]] PEANUT_API std::vector<Disk> generate_hexagon(std::size_t count, double gap,
                                                            double radius = 1);

[[nodiscard]] PEANUT_API std::vector<Disk> generate_line(std::size_t count, double gap,
                                                         double radius = 1);

}  // namespace peanut
