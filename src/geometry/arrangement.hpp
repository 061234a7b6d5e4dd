#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "geometry/circle_tree.hpp"
#include "geometry/lattice.hpp"

namespace peanut {

/// Relative to the smaller radius of a pair.
inline constexpr double smallest_gap = 1e-6;
inline constexpr double largest_radius_ratio = 256;

/// Two neighbours. `first` is the larger; in a periodic cell they may be one disk and its image.
struct Neighbours {
  Index first;
  Index second;
  Complex offset;  ///< From the first centre to the second.
  double gap;
};

/// Which pairs are close.
struct Closeness {
  /// The widest gap, in radii of the larger disk.
  double gap = 0.2;
  /// Counts it in the harmonic mean of both radii instead, which treats all ratios alike.
  bool by_both = true;

  [[nodiscard]] bool holds(const Neighbours& pair, const CircleTree& tree) const {
    const double large = std::max(tree[pair.first].radius, tree[pair.second].radius);
    const double small = std::min(tree[pair.first].radius, tree[pair.second].radius);
    return pair.gap <= gap * large * (by_both ? 2 * small / (large + small) : 1);
  }
};

/// For each disk, the pairs it belongs to, as 2 * pair + (0 if it is the first, else 1).
class Incidence {
 public:
  Incidence() = default;
  Incidence(std::size_t disks, std::span<const Neighbours> pairs);
  std::span<const Index> operator[](std::size_t disk) const {
    return {ends_.data() + starts_[disk], starts_[disk + 1] - starts_[disk]};
  }

 private:
  std::vector<Index> starts_;
  std::vector<Index> ends_;
};

/// Disks in spatial order, wrapped into the cell if there is one. Lengths are divided by a power
/// of two near the largest radius, which loses no digit of a narrow gap.
class Arrangement {
 public:
  /// Throws InputError for unusable values. Does not look for overlaps.
  Arrangement(std::span<const Disk> disks, const std::optional<Box>& box);

  [[nodiscard]] Index size() const { return tree.leaf_count(); }

  /// Each pair whose gap is at most `reach` times its larger radius, once.
  /// With `require_gaps`, throws GapError for the first that is too narrow.
  [[nodiscard]] std::vector<Neighbours> pairs_within(double reach, bool require_gaps) const;

  /// Calls visit(leaf, translation) for each disk or periodic image that meets the probe.
  template <class Visit>
  void for_each_touching(const Circle& probe, std::span<const Complex> images,
                         const Visit& visit) const {
    for (const Complex image : images) {
      tree.for_each_touching({probe.center - image, probe.radius},
                             [&](Index leaf) { visit(leaf, image); });
    }
  }

  /// The translations that can bring a disk within `distance` of a point in the cell.
  [[nodiscard]] std::vector<Complex> images_within(double distance) const;

  /// One of the two orientations of a pair, chosen so that the larger disk comes first.
  [[nodiscard]] bool leads(Index first, Index second, Complex image) const;

  [[nodiscard]] Neighbours neighbours(Index first, Index second, Complex image) const;
  /// The same pair in the orientation that leads.
  [[nodiscard]] Neighbours ordered(Index first, Index second, Complex image) const {
    return leads(first, second, image) ? neighbours(first, second, image)
                                       : neighbours(second, first, -image);
  }

  double unit;
  std::optional<Lattice> lattice;
  CircleTree tree;
  double largest_radius = 0;
  double smallest_radius = 0;

 private:
  void require_gap(const Neighbours& pair) const;
  std::vector<Complex> wraps_;  // what wrapping added to each centre
};

}  // namespace peanut
