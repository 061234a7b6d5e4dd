#pragma once

#include <span>

#include "numerics/random.hpp"
#include "packing/region.hpp"
#include "peanut/generate.hpp"

namespace peanut {

/// Copies of one rigid shape in a region, whose disks must stay the least gap from those of other
/// copies.
class BodyPacking {
 public:
  /// Scatters them at random. The options must outlive this.
  BodyPacking(const PackingOptions& options, const Region& region, Random& random);

  /// Lets them grow from a small size while they repel like springs. Those that get caught across
  /// others start again elsewhere, for as long as that helps. Returns whether all now fit.
  bool separate(Random& random);
  /// Offers each one random move, which it takes if it then fits.
  void sweep(std::uint64_t seed, int number);
  /// Body by body. Each is whole, with its centre in the region.
  [[nodiscard]] std::vector<Disk> disks();

 private:
  struct Pose {
    Vec2 center;
    /// A unit vector.
    Vec2 axis;
  };

  /// By a way along x, along y, and around at the radius of the shape.
  [[nodiscard]] Pose moved(std::size_t body, const double* way) const;
  void place(std::size_t body, const Pose& pose);
  void list_pairs();
  [[nodiscard]] bool has_strayed(std::size_t body) const;
  /// From the first centre to the second, and the distance that they need.
  [[nodiscard]] std::pair<Vec2, double> span_of(const RegionPair& pair) const;
  [[nodiscard]] bool fits(std::size_t body) const;
  void push(std::size_t disk, Vec2 force, std::span<double> forces) const;
  void find_forces(std::span<double> forces) const;
  bool relax(int steps);
  void grow(std::span<const std::size_t> bodies);
  /// By body, its deepest overlap with a wall or an earlier body, in smaller radii.
  [[nodiscard]] std::vector<double> overlaps() const;

  const PackingOptions* options_;
  Region region_;
  /// About its centre.
  std::vector<Disk> shape_;
  double reach_ = 0;
  double skin_;
  /// By body, as a share of the full size.
  std::vector<double> sizes_;
  std::vector<Pose> poses_;
  std::vector<Disk> disks_;
  std::vector<Disk> listed_;
  std::vector<RegionPair> pairs_;
  /// By body, its places among those.
  std::vector<std::vector<std::uint32_t>> pairs_of_;
};

}  // namespace peanut
