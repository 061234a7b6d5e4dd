// The evaluation of a solved field at points, for any equation.
#pragma once

#include <functional>

#include "plane/fmm/far_images.hpp"
#include "plane/fmm/passes.hpp"
#include "plane/geometry/bipolar.hpp"

namespace peanut {

/// Into the cell, and from behind a wall onto it.
Complex into_domain(const Arrangement& disks, Complex point);
/// The same from the user's units. Throws InputError for a point that is not finite, or for more
/// than the memory holds of a `field`.
std::vector<Complex> into_domain(const Arrangement& disks, std::span<const Vec2> points,
                                 const char* field);
/// How deep a point that was computed to lie on a surface may be, and still count as outside.
inline double surface_rounding(Complex point) { return 1e-14 * (100 + length(point)); }

/// For any point of the cell, if there is one. The sources lie within `radius` of the tree's root.
std::optional<FarImages> far_images_for_points(const Arrangement& disks, double radius);

/// The points within one periodic image of one circle.
struct Enclosed {
  /// The circle's input position in its tree.
  Index circle;
  Index leaf;
  Complex image;
  std::vector<Index> members;
  std::vector<Complex> points;
};

/// Points in clusters, which are the targets of the multipole tree.
class PointTree {
 public:
  /// The points must outlive this.
  explicit PointTree(std::span<const Complex> points);

  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] const CircleTree& tree() const { return tree_; }

  /// Sums a field at every point. `far` is the series of the far images, if any. `targets_of` makes
  /// the sums of a cluster's points, with add_incoming() and add_outgoing(). store(member, leaf,
  /// sum) takes each result, on any thread.
  template <class TargetsOf, class Store>
  void sum(const SourceSeries& sources, const std::optional<FarImages>& far_images,
           const Matrix& far, const Surroundings& around, const TargetsOf& targets_of,
           const Store& store) const {
    const CircleTree& disks = sources.tree();
    const int width = sources.cell_width();
    const Plan plan(disks, tree_, near_images(far_images));
    std::vector<Feed> feeds = around.feeds;
    feeds.push_back({&sources, &plan});
    TargetSeries cells(tree_, plan, width);
    cells.scatter(sources, nullptr, around);
    parallel_chunks(tree_.leaf_count(), 16, [&](std::size_t begin, std::size_t end) {
      Arrivals arrivals;
      Matrix incoming(1, std::size_t{4} * width, Uninitialized{});
      for (auto leaf = static_cast<Index>(begin); leaf < end; ++leaf) {
        const std::span<const Index> members = members_of(tree_.original(leaf));
        auto targets = targets_of(points_of(members));
        cells.collect(sources, leaf, false, arrivals, {incoming.data(), width});
        targets.add_incoming({incoming.data(), width}, tree_[leaf]);
        if (far_images)
          targets.add_incoming({far.data(), width},
                               {disks[disks.root()].center, far_images->radius()});
        for (const auto& [series, links] : feeds) {
          for (const Link& link : (*links)[leaf]) {
            if (!link.is_near()) continue;
            const Circle& disk = series->tree()[link.source];
            targets.add_outgoing((*series)[link.source], series->source_terms(link),
                                 {disk.center + links->image(link), disk.radius});
          }
        }
        for (std::size_t k = 0; k < members.size(); ++k) store(members[k], leaf, targets[k]);
      }
    });
  }

  /// `counts` is told a leaf, and a point in it less the image. The order is the same for any
  /// threads.
  [[nodiscard]] std::vector<Enclosed> within(
      const CircleTree& circles, std::span<const Complex> images,
      const std::function<bool(Index leaf, Complex point)>& counts) const;

 private:
  [[nodiscard]] std::span<const Index> members_of(std::size_t cluster) const;
  [[nodiscard]] std::vector<Complex> points_of(std::span<const Index> members) const;

  std::span<const Complex> points_;
  Clusters clusters_;
  CircleTree tree_;
};

/// The circles about the gaps of close pairs, in which a compressed field does not hold.
class NeckCircles {
 public:
  /// In the pair's unit. A wider neck needs fewer modes outside it, and more work inside.
  static double radius_of(const Bipolar& pair) {
    return std::max(std::sqrt(pair.radius[1]), 2 * pair.focus);
  }

  NeckCircles() = default;
  /// `circles` are by close pair.
  NeckCircles(const Arrangement& disks, std::span<const Circle> circles);

  /// The translations at which they can hold a point of the cell.
  [[nodiscard]] std::span<const Complex> images() const { return images_; }

  /// For the points in each neck that are `outside(pair, point)` its two disks, finds
  /// `change(enclosed)` on any thread. Then calls add(enclosed, change) for each in turn.
  template <class Outside, class Change, class Add>
  void refine(const PointTree& points, const Outside& outside, const Change& change,
              const Add& add) const {
    if (!tree_) return;
    const std::vector<Enclosed> found =
        points.within(*tree_, images_, [&, &tree = *tree_](Index leaf, Complex point) {
          return outside(tree.original(leaf), point);
        });
    std::vector<decltype(change(found[0]))> changes(found.size());
    parallel_for(found.size(), 4, [&](std::size_t k) { changes[k] = change(found[k]); });
    for (std::size_t k = 0; k < found.size(); ++k) add(found[k], changes[k]);
  }

 private:
  std::vector<Complex> images_;
  std::optional<CircleTree> tree_;
};

/// Angles on a surface that no solve uses.
std::vector<double> fresh_angles();
/// Adds ones that crowd into a gap in that direction, whose width is an angle.
void add_gap_angles(double facing, double width, std::vector<double>& angles);

}  // namespace peanut
