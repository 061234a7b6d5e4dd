#pragma once

#include "geometry/square_pairs.hpp"
#include "peanut/generate.hpp"

namespace peanut {

/// Disks of any sizes in a square, with walls or periodic, that repel like springs while they are
/// less than `gap` smaller radii apart.
class SoftDisks {
 public:
  SoftDisks(std::vector<Disk> disks, double side, const PackingOptions& options);

  /// Returns whether all disks now fit.
  bool separate();

  /// Swells the disks under a pressure that falls until their overlaps are a fraction of the gap,
  /// and then resizes the square so that they just fit.
  void jam();

  [[nodiscard]] Packing packing() const;

 private:
  /// The centres in units of length, and last the swelling of all disks.
  using Coordinates = std::vector<double>;

  /// `overlap` is the usual one in radii, which sets the pressure. Zero holds the swelling fixed.
  /// Stops early once `done` says so, or the forces balance.
  template <class Done>
  void relax(double overlap, int steps, const Done& done);
  void find_forces(double overlap);
  void list_pairs();
  [[nodiscard]] bool has_strayed() const;
  [[nodiscard]] Vec2 arm(const SquarePair& pair) const;
  /// The largest swelling at which all disks would fit.
  [[nodiscard]] double room() const;

  std::vector<Disk> disks_;
  double side_;
  const PackingOptions* options_;
  double squared_radii_ = 0;
  Coordinates places_;
  Coordinates listed_at_;
  Coordinates forces_;
  Coordinates masses_;
  std::vector<SquarePair> pairs_;
  std::vector<double> contacts_;
};

}  // namespace peanut
