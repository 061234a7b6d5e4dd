#pragma once

#include <vector>

#include "fmm/plan.hpp"
#include "fmm/translation.hpp"
#include "numerics/matrix.hpp"

namespace peanut {

/// The outgoing series of every node of a tree of disks.
class SourceSeries {
 public:
  SourceSeries(const CircleTree& tree, int leaf_width, int cell_width);

  ConstSeries operator[](Index node) const {
    return tree_->is_leaf(node) ? ConstSeries{leaves_[node], leaf_width_}
                                : ConstSeries{cells_[node - tree_->root()], cell_width_};
  }
  double* leaf(Index disk) { return leaves_[disk]; }
  [[nodiscard]] const CircleTree& tree() const { return *tree_; }
  [[nodiscard]] int cell_width() const { return cell_width_; }

  /// Fills the cells from the leaves. A link that is only just separated will get `reach` terms,
  /// at most the cells' width.
  void gather(int reach);
  [[nodiscard]] int tree_terms() const { return round_up(reach_, lane_block); }

  /// The terms that a share of a link stands for, up to `width`.
  [[nodiscard]] int terms(int share, int width) const;

 private:
  const CircleTree* tree_;
  int leaf_width_;
  int cell_width_;
  int reach_ = 0;
  Matrix leaves_;
  Matrix cells_;
};

/// The incoming series of every cell of a tree of targets.
class TargetSeries {
 public:
  TargetSeries(const CircleTree& tree, const Plan& plan, int cell_width);

  /// Fills the cells. `outside`, if given, is what reaches the root from beyond the plan.
  void scatter(const SourceSeries& sources, const double* outside = nullptr);

  /// Overwrites `incoming` with a node's series. `shifts` may bring further sources, and is
  /// emptied.
  void collect(const SourceSeries& sources, Index leaf, bool with_near, std::vector<Shift>& shifts,
               Series incoming) const;

 private:
  void add_links(const SourceSeries& sources, Index node, bool with_near,
                 std::vector<Shift>& shifts, Series incoming) const;
  void add_parent(Index node, int terms, Series incoming) const;

  const CircleTree* tree_;
  const Plan* plan_;
  int cell_width_;
  Matrix cells_;
};

}  // namespace peanut
