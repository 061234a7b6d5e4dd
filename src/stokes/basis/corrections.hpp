#pragma once

#include "stokes/basis/geometry.hpp"
#include "stokes/pair/correction.hpp"

namespace peanut::stokes {

/// After its two ends, a pair at a wall has a third output: the disk's half of a spread lubrication
/// flow.
inline std::size_t half_row(const PairGraph& close, std::size_t pair) {
  return 2 * close.frames.size() + pair - close.first_at_wall;
}

/// Another way to correct some of the close pairs, among disks that all have one width.
class PairTables {
 public:
  virtual ~PairTables() = default;
  [[nodiscard]] virtual std::vector<Index> pairs() const = 0;
  /// Does for those what correct_pairs() does. `outputs` and `effects` are by end.
  virtual void apply(const PairGraph& graph, const RowLayout& layout, const double* modes,
                     std::span<const RigidMotion> motions, ModeRows& outputs,
                     std::span<SideEffect> effects) const = 0;
};

/// The corrections of all close pairs at one accuracy. An end is 2 * pair + side.
class Corrections {
 public:
  /// For disks with the widths of `modes`, to a precision outside the pairs' `necks`. Pairs in
  /// `tables` are left to them.
  Corrections(const Geometry& geometry, SharedLayout modes, std::span<const double> necks,
              const Precision& precision, std::unique_ptr<const PairTables> tables = {});

  /// Shapes and fills `outputs`, and fills `effects`. Both are by end.
  void apply(const double* modes, std::span<const RigidMotion> motions, PairPart part,
             Arithmetic arithmetic, ModeRows& outputs, std::span<SideEffect> effects) const;

  [[nodiscard]] const RowLayout& modes() const { return *modes_; }
  /// By disk: wide enough for its modes and its corrections.
  [[nodiscard]] const SharedLayout& outgoing() const { return outgoing_; }
  /// The terms that an end's disk has beside its own modes and that end's correction.
  [[nodiscard]] int other_terms(std::size_t end) const { return other_terms_[end]; }

  /// Whether the lubrication flow of a pair at a wall is spread along its segment.
  [[nodiscard]] bool is_spread(std::size_t pair) const {
    return is_spread_[pair - geometry_->close.first_at_wall];
  }

  [[nodiscard]] Reach reach() const { return reach_; }
  /// The modes that a disk receives from its close partners.
  [[nodiscard]] int received_terms(std::size_t disk) const { return received_terms_[disk]; }

 private:
  struct Pair {
    Index index;
    PairCorrection correction;
  };

  [[nodiscard]] std::span<const Pair> at_walls() const {
    return std::span(pairs_).last(is_spread_.size());
  }

  const Geometry* geometry_;
  SharedLayout modes_;
  Reach reach_;
  std::vector<int> received_terms_;
  SharedLayout ends_;
  SharedLayout outgoing_;
  std::vector<int> other_terms_;
  std::vector<bool> is_spread_;
  std::unique_ptr<const PairTables> tables_;
  /// Those without a table.
  std::vector<Pair> pairs_;
};

}  // namespace peanut::stokes
