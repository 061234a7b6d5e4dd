#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "plane/geometry/circle_tree.hpp"
#include "plane/geometry/wall.hpp"
#include "plane/tuning.hpp"

namespace peanut {

/// Relative to the smaller radius of a pair.
inline constexpr double smallest_gap = 1e-6;
inline constexpr double largest_radius_ratio = 256;

/// The two sides of a gap. In a periodic cell they may be one disk and its image. At a wall, both
/// name the one disk, and only side 1 moves or takes a load.
struct GapSides {
  [[nodiscard]] bool at_wall() const { return wall >= 0; }
  [[nodiscard]] Index disk(int side) const { return side == 0 ? first : second; }
  /// The sides that are disks begin with this one.
  [[nodiscard]] int first_side() const { return at_wall() ? 1 : 0; }
  bool operator==(const GapSides&) const = default;

  Index first = 0;
  Index second = 0;
  /// Among Arrangement::walls.
  int wall = -1;
};

/// `first` is the larger. Beside a wall, the first centre is that of the disk's twin behind it: the
/// equal disk with which it has the same foci as with the wall.
struct Neighbours : GapSides {
  /// That between a disk and its twin.
  [[nodiscard]] double twin_gap(double radius) const {
    return gap * (2 - curvature * gap) / (1 - curvature * (radius + gap));
  }

  Complex offset;  ///< From the first centre to the second.
  double gap;
  double curvature = 0;  ///< Of its wall.
};

/// Which pairs are close.
struct Closeness {
  /// The widest gap, in radii of the larger disk.
  double gap = accuracy::close_gap;
  /// Counts it in the harmonic mean of both radii instead, which treats all ratios alike.
  bool by_both = true;

  /// Whether a gap to a wall is narrow. If its twin is distant all the same, the disk lies near the
  /// centre of a container that it nearly fills.
  [[nodiscard]] bool is_thin_ring(const Neighbours& pair, double radius) const {
    return pair.gap <= gap * radius;
  }

  [[nodiscard]] bool holds(const Neighbours& pair, const CircleTree& tree) const {
    if (const double radius = tree[pair.first].radius; pair.at_wall()) {
      const double twin_gap = is_thin_ring(pair, radius)
                                  ? accuracy::farthest_twin_gap
                                  : std::min(4 * gap, accuracy::widest_twin_gap);
      return length(pair.offset) <= (2 + twin_gap) * radius;
    }
    const double large = std::max(tree[pair.first].radius, tree[pair.second].radius);
    const double small = std::min(tree[pair.first].radius, tree[pair.second].radius);
    return pair.gap <= gap * large * (by_both ? 2 * small / (large + small) : 1);
  }
};

/// For each disk, the pairs it belongs to, as 2 * pair + (0 if it is the first, else 1).
/// At a wall, it is only the second.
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
  Arrangement(std::span<const Disk> disks, const std::optional<Box>& box, const Walls& bounds = {});

  [[nodiscard]] Index size() const { return tree.leaf_count(); }

  /// Each pair whose gap is at most `reach` times its larger radius, once.
  /// With `require_gaps`, throws GapError for the first that is too narrow.
  [[nodiscard]] std::vector<Neighbours> pairs_within(double reach, bool require_gaps) const;

  /// The same between disks and walls, by disk.
  [[nodiscard]] std::vector<Neighbours> wall_gaps_within(double reach, bool require_gaps) const;
  /// Both, those at walls last.
  [[nodiscard]] std::vector<Neighbours> gaps_within(double reach, bool require_gaps) const;
  [[nodiscard]] Neighbours at_wall(Index disk, int wall) const;
  /// Throws GapError if that is too narrow.
  void require_wall_gap(const Neighbours& pair) const;
  /// To the nearest wall; infinite if there is none.
  [[nodiscard]] double wall_distance(Complex point, int except = -1) const;
  /// Of a pair's first disk, or of the twin.
  [[nodiscard]] Complex first_center(const Neighbours& pair) const {
    return tree[pair.first].center - (pair.at_wall() ? pair.offset : 0);
  }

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
  std::vector<Wall> walls;
  std::optional<Lattice> lattice;
  CircleTree tree;
  double largest_radius = 0;
  double smallest_radius = 0;

 private:
  void require_gap(const Neighbours& pair) const;
  std::vector<Complex> wraps_;  // what wrapping added to each centre
};

}  // namespace peanut
