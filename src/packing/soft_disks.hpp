#pragma once

#include "packing/region.hpp"
#include "peanut/generate.hpp"

namespace peanut {

/// Disks of any sizes in a region that repel like springs while they are
/// less than `gap` smaller radii apart.
class SoftDisks {
 public:
  SoftDisks(std::vector<Disk> disks, const Region& region, const PackingOptions& options);

  /// Returns whether all disks now fit.
  bool separate();
  /// After that has failed: whether the overlaps hold each other in balance.
  [[nodiscard]] bool is_jammed();

  /// Swells the disks under a pressure that falls until their overlaps are a fraction of the gap,
  /// and then resizes the region so that they just fit.
  void jam();

  [[nodiscard]] std::vector<Disk> disks() const;
  [[nodiscard]] const Region& region() const { return region_; }

 private:
  /// The centres in units of length, and last the swelling of all disks.
  using Coordinates = std::vector<double>;

  /// `overlap` is the usual one in radii, which sets the pressure. Zero holds the swelling fixed.
  /// Stops early once `done` says so, or the forces balance.
  template <class Done>
  void relax(double overlap, int steps, const Done& done);
  void find_forces(double overlap);
  /// Adds the forces of the walls, also to that on the swelling.
  void push_from_walls(double& on_swelling);
  [[nodiscard]] Vec2 center(std::size_t disk) const {
    return {places_[2 * disk], places_[2 * disk + 1]};
  }
  void list_pairs();
  [[nodiscard]] bool has_strayed() const;
  [[nodiscard]] Vec2 arm(const RegionPair& pair) const;
  /// The largest swelling at which all disks would fit.
  [[nodiscard]] double largest_swelling() const;

  std::vector<Disk> disks_;
  Region region_;
  const PackingOptions* options_;
  double squared_radii_ = 0;
  Coordinates places_;
  Coordinates listed_at_;
  Coordinates forces_;
  Coordinates masses_;
  std::vector<RegionPair> pairs_;
  std::vector<double> contacts_;
};

}  // namespace peanut
