#pragma once

#include <array>
#include <vector>

#include "numerics/ragged.hpp"
#include "plane/fmm/crossing.hpp"
#include "plane/fmm/plan.hpp"

namespace peanut {

/// The outgoing series of every node of a tree of disks.
class SourceSeries {
 public:
  SourceSeries(const CircleTree& tree, int cell_width, Equation equation = Equation::biharmonic);

  ConstSeries operator[](Index node) const {
    return tree_->is_leaf(node) ? leaves_[node]
                                : ConstSeries{cells_[node - tree_->root()], cell_width_};
  }
  /// For the caller to shape and fill.
  RaggedRows<SeriesRow>& leaves() { return leaves_; }
  [[nodiscard]] const CircleTree& tree() const { return *tree_; }
  [[nodiscard]] Equation equation() const { return equation_; }
  [[nodiscard]] int cell_width() const { return cell_width_; }

  /// Fills the cells from the leaves. Their reach is at most their width. In single precision, all
  /// are packed too.
  void gather(Reach reach, Arithmetic arithmetic = Arithmetic::full);
  /// Null unless they are packed.
  [[nodiscard]] const PackedTerm* packed(Index node) const {
    const std::size_t leaf_terms = leaves_.size() / 4;
    return packed_.empty()
               ? nullptr
               : packed_.data() +
                     (tree_->is_leaf(node)
                          ? leaves_.layout()->start(node) / 4
                          : leaf_terms + std::size_t{node - tree_->root()} * cell_width_);
  }
  [[nodiscard]] int tree_terms() const { return round_up(reach_, lane_block); }

  /// The terms that a link takes from its source, and that it gives to a target of `width`.
  [[nodiscard]] int source_terms(const Link& link) const {
    const int code = link.source_share.code();
    return tree_->is_leaf(link.source) ? std::min(leaf_terms_[code], leaves_[link.source].width)
                                       : std::min(terms_[code], tree_terms());
  }
  [[nodiscard]] int target_terms(const Link& link, int width) const {
    return std::min(terms_[link.target_share.code()], width);
  }

 private:
  void pack();

  const CircleTree* tree_;
  int cell_width_;
  Equation equation_;
  int reach_ = 0;
  std::array<int, Share::codes> terms_{};
  std::array<int, Share::codes> leaf_terms_{};
  RaggedRows<SeriesRow> leaves_;
  Matrix cells_;
  Rows<PackedTerm> packed_;
};

/// What is yet to be translated to one target.
struct Arrivals {
  std::vector<Shift> shifts;
  std::vector<PackedShift> packed;
};

/// A tree of sources, and its links to the targets.
struct Feed {
  const SourceSeries* sources;
  const Plan* plan;
};

/// What reaches the targets beside their main sources.
struct Surroundings {
  std::vector<Feed> feeds{};
  /// Adds a field that no tree holds to a node's series. It may be called from any thread.
  std::function<void(Index node, bool with_near, Series incoming)> add{};
};

/// The incoming series of every cell of a tree of targets.
class TargetSeries {
 public:
  TargetSeries(const CircleTree& tree, const Plan& plan, int cell_width);

  /// Fills the cells. `outside`, if given, is what reaches the root from beyond the plan.
  void scatter(const SourceSeries& sources, const double* outside = nullptr,
               Surroundings surroundings = {});

  /// Overwrites `incoming` with a node's series. `arrivals` may bring further sources, and is
  /// emptied.
  void collect(const SourceSeries& sources, Index leaf, bool with_near, Arrivals& arrivals,
               Series incoming) const;

 private:
  void list_links(const Feed& feed, Index node, bool with_near, int width,
                  Arrivals& arrivals) const;
  void add_links(const SourceSeries& sources, Index node, bool with_near, Arrivals& arrivals,
                 Series incoming) const;
  void add_parent(const SourceSeries& sources, Index node, Series incoming) const;

  const CircleTree* tree_;
  const Plan* plan_;
  int cell_width_;
  Matrix cells_;
  Surroundings surroundings_;
};

}  // namespace peanut
