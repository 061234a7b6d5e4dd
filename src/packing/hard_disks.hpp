#pragma once

#include <cstdint>
#include <vector>

#include "packing/region.hpp"

namespace peanut {

/// Disks in a region that must stay `gap` smaller radii apart.
class HardDisks {
 public:
  HardDisks(std::vector<Disk> disks, const Region& region, double gap);

  /// Whether sizes are alike enough for one grid of bins, and for separate() to be stable.
  static bool suits(double smallest, double largest) { return largest <= 12 * smallest; }

  /// Pushes overlapping disks apart by damped motion, in a square. Returns whether all now fit.
  bool separate(int steps);

  /// Offers each disk one random move, which it takes if it then fits.
  void sweep(std::uint64_t seed, int number);

  [[nodiscard]] const std::vector<Disk>& disks() const { return disks_; }

 private:
  /// Lists the neighbours that can meet before any disk has moved half the skin.
  void list_neighbours();
  void list_by_bins();
  void list_by_tree();
  [[nodiscard]] Vec2 between(Vec2 from, Vec2 to) const;
  [[nodiscard]] double contact(const Disk& a, const Disk& b) const;
  [[nodiscard]] bool fits(std::size_t disk, Vec2 center) const;
  [[nodiscard]] Vec2 push_on(std::size_t disk) const;
  [[nodiscard]] bool has_strayed(std::size_t disk, Vec2 center) const;

  std::vector<Disk> disks_;
  Region region_;
  double gap_;
  bool binned_ = true;
  double skin_ = 0;
  double reach_ = 0;
  double step_ = 0;
  std::vector<Vec2> listed_at_;
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> neighbours_;
};

}  // namespace peanut
