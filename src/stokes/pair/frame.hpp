#pragma once

#include "plane/geometry/arrangement.hpp"
#include "stokes/modes/exact_load.hpp"
#include "stokes/pair/lubrication.hpp"

namespace peanut::stokes {

/// Takes motions and loads between the disks' centres and a pair's frame, whose unit of length is
/// the larger radius.
class PairFrame : public GapSides {
 public:
  PairFrame() = default;
  PairFrame(const Neighbours& pair, const CircleTree& tree)
      : GapSides(pair),
        signs_{at_wall() ? 0.F : -1.F, 1},
        offset_(pair.offset),
        axis_(pair.offset / length(pair.offset)),
        unit_(tree[pair.first].radius),
        shape_(pair.at_wall()
                   ? Bipolar::at_wall(pair.twin_gap(unit_) / unit_, pair.curvature * unit_)
                   : Bipolar(pair.gap / unit_, tree[pair.second].radius / unit_)),
        stiffness_(shape_) {}

  [[nodiscard]] const Bipolar& shape() const { return shape_; }
  [[nodiscard]] double gap() const { return shape_.gap; }
  [[nodiscard]] double ratio() const { return shape_.radius[1]; }
  [[nodiscard]] double radius(int side) const { return shape_.radius[side] * unit_; }
  [[nodiscard]] double unit() const { return unit_; }
  /// That of side 0, which at a wall is the twin.
  [[nodiscard]] Complex first_center(const CircleTree& tree) const {
    return tree[first].center - (at_wall() ? offset_ : 0);
  }
  /// From the centre of a side to its partner's.
  [[nodiscard]] Complex offset(int side) const { return Bipolar::facing(side) * offset_; }
  /// The x axis of a side's own frame.
  [[nodiscard]] Complex axis(int side) const { return Bipolar::facing(side) * axis_; }
  /// From the centre of side 0.
  [[nodiscard]] Complex gap_middle() const { return (1 + gap() / 2) * unit_ * axis_; }
  [[nodiscard]] const GapStiffness& stiffness() const { return stiffness_; }
  /// The pressure jump per unit of flux, with the smaller radius as the unit of length.
  [[nodiscard]] double flux_stiffness() const { return stiffness_.to_flux() * square(ratio()); }

  /// What one disk's motion adds to the pair's relative motion.
  [[nodiscard]] RigidMotion relative_motion(int side, const RigidMotion& motion) const {
    const RigidMotion turned{motion.linear * std::conj(axis_), motion.angular * unit_,
                             motion.stream / unit_};
    return signs_[side] * move_motion(turned, -shape_.center[side]);
  }

  /// A motion about the pair's origin, as one about the centre of a side.
  [[nodiscard]] RigidMotion about_center(int side, const RigidMotion& motion) const {
    const RigidMotion moved = move_motion(motion, shape_.center[side]);
    return {moved.linear * axis_, moved.angular / unit_, moved.stream * unit_};
  }

  /// The flux that values of the stream function, by disk, send through the gap.
  [[nodiscard]] double flux(std::span<const double> streams) const {
    return (streams[second] + signs_[0] * streams[first]) / unit_;
  }

  /// One disk's share of a lubrication load. The transpose of relative_motion.
  [[nodiscard]] RigidLoad load_on(int side, const RigidLoad& load) const {
    const RigidLoad turned = signs_[side] * gather_load(load, -shape_.center[side]);
    return {turned.linear * axis_, turned.angular * unit_, turned.stream / unit_};
  }
  /// Takes that share from a sum about the point from which `arm` leads to the disk. The two shares
  /// are in exact balance.
  void take_share(int side, const RigidLoad& load, Complex arm, ExactLoad& sum) const;

 private:
  std::array<float, 2> signs_{};
  Complex offset_;
  Complex axis_;
  double unit_ = 1;
  Bipolar shape_;
  GapStiffness stiffness_;
};

/// Pairs of neighbours, with each disk's list of them. Those at walls come last.
struct PairGraph {
  PairGraph() = default;
  PairGraph(std::span<const Neighbours> pairs, const CircleTree& tree)
      : frames(pairs.size()),
        ends(tree.leaf_count(), pairs),
        first_at_wall(std::ranges::partition_point(
                          pairs, [](const Neighbours& pair) { return !pair.at_wall(); }) -
                      pairs.begin()) {
    parallel_for(pairs.size(), 512, [&](std::size_t k) { frames[k] = PairFrame(pairs[k], tree); });
  }

  /// Calls visit(pair, side) for each pair of a disk.
  template <class Visit>
  void for_each_of(std::size_t disk, const Visit& visit) const {
    for (const Index end : ends[disk]) visit(std::size_t{end / 2}, static_cast<int>(end % 2));
  }

  /// `load` less a disk's shares of the pairs' `loads`.
  [[nodiscard]] RigidLoad less_shares(const RigidLoad& load, std::size_t disk,
                                      std::span<const RigidLoad> loads) const {
    RigidLoad total = load;
    for_each_of(
        disk, [&](std::size_t k, int side) { total = total - frames[k].load_on(side, loads[k]); });
    return total;
  }

  /// The same, with the two shares of each pair in exact balance. Lubrication loads can be 1e16
  /// times what is left of them, and any error of their balance would act on the fluid.
  [[nodiscard]] RigidLoad less_exact_shares(const RigidLoad& load, std::size_t disk,
                                            std::span<const RigidLoad> loads) const;

  std::vector<PairFrame> frames;
  Incidence ends;
  std::size_t first_at_wall = 0;
};

}  // namespace peanut::stokes
