#pragma once

#include "geometry/arrangement.hpp"
#include "stokes/pair/contact.hpp"

namespace peanut {

/// Takes motions and loads between the disks' centres and a pair's frame, whose unit of length is
/// the larger radius.
class PairFrame {
 public:
  PairFrame() = default;
  PairFrame(const Neighbours& pair, const CircleTree& tree)
      : disks_{pair.first, pair.second},
        offset_(pair.offset),
        axis_(pair.offset / length(pair.offset)),
        unit_(tree[pair.first].radius),
        gap_(pair.gap / unit_),
        ratio_(tree[pair.second].radius / unit_) {
    const Bipolar pair_shape = shape();
    centers_ = pair_shape.center;
    stiffness_ = ContactStiffness(pair_shape);
  }

  [[nodiscard]] Bipolar shape() const { return {gap_, ratio_}; }
  [[nodiscard]] double gap() const { return gap_; }
  [[nodiscard]] double ratio() const { return ratio_; }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] Index disk(int side) const { return disks_[side]; }
  /// From the centre of a side to its partner's.
  [[nodiscard]] Complex offset(int side) const { return Bipolar::facing(side) * offset_; }
  /// The x axis of a side's own frame.
  [[nodiscard]] Complex axis(int side) const { return Bipolar::facing(side) * axis_; }
  /// From the centre of side 0 to the pair's origin.
  [[nodiscard]] Complex origin() const { return -centers_[0] * unit_ * axis_; }
  [[nodiscard]] const ContactStiffness& stiffness() const { return stiffness_; }

  /// What one disk's motion adds to the pair's relative motion.
  [[nodiscard]] RigidMotion relative_motion(int side, const RigidMotion& motion) const {
    const RigidMotion turned{motion.linear * std::conj(axis_), motion.angular * unit_,
                             motion.stream / unit_};
    return -Bipolar::facing(side) * move_motion(turned, -centers_[side]);
  }

  /// One disk's share of a contact load. The transpose of relative_motion.
  [[nodiscard]] RigidLoad load_on(int side, const RigidLoad& load) const {
    const RigidLoad turned = -Bipolar::facing(side) * gather_load(load, -centers_[side]);
    return {turned.linear * axis_, turned.angular * unit_, turned.stream / unit_};
  }

 private:
  std::array<Index, 2> disks_{};
  Complex offset_;
  Complex axis_;
  double unit_ = 1;
  double gap_ = 0;
  double ratio_ = 1;
  std::array<double, 2> centers_{};
  ContactStiffness stiffness_;
};

/// Pairs of neighbours, with each disk's list of them.
struct PairGraph {
  PairGraph() = default;
  PairGraph(std::span<const Neighbours> pairs, const CircleTree& tree)
      : frames(pairs.size()), ends(tree.leaf_count(), pairs) {
    parallel_for(pairs.size(), 512, [&](std::size_t k) { frames[k] = PairFrame(pairs[k], tree); });
  }

  /// Calls visit(pair, side) for each pair of a disk.
  template <class Visit>
  void for_each_of(std::size_t disk, const Visit& visit) const {
    for (const Index end : ends[disk]) visit(std::size_t{end / 2}, static_cast<int>(end % 2));
  }

  std::vector<PairFrame> frames;
  Incidence ends;
};

}  // namespace peanut
