#pragma once

#include "control/orders.hpp"
#include "stokes/basis/geometry.hpp"
#include "stokes/fit/tables.hpp"

namespace peanut {

/// The corrections of all close pairs at one accuracy. An end is 2 * pair + side.
class Corrections {
 public:
  /// For disks with the widths of `modes`, to a precision outside the pairs' `necks`. Pairs in
  /// `tables` are left to them.
  Corrections(const Geometry& geometry, SharedLayout modes, std::span<const double> necks,
              const Precision& precision, PairTables tables = {});

  /// Shapes and fills `outputs`, and fills `effects`. Both are by end.
  void apply(const double* modes, std::span<const RigidMotion> motions, PairPart part,
             Arithmetic arithmetic, ModeRows& outputs, std::span<SideEffect> effects) const;

  [[nodiscard]] const RowLayout& modes() const { return *modes_; }
  /// By disk: room for its modes and its corrections.
  [[nodiscard]] const SharedLayout& outgoing() const { return outgoing_; }
  /// The terms that an end's disk has beside its own modes and that end's correction.
  [[nodiscard]] int other_terms(std::size_t end) const { return other_terms_[end]; }

  [[nodiscard]] Reach reach() const { return reach_; }
  /// The modes that a disk receives from its close partners.
  [[nodiscard]] int received_terms(std::size_t disk) const { return received_terms_[disk]; }

 private:
  struct Pair {
    Index index;
    PairCorrection correction;
  };

  const Geometry* geometry_;
  SharedLayout modes_;
  Reach reach_;
  std::vector<int> received_terms_;
  SharedLayout ends_;
  SharedLayout outgoing_;
  std::vector<int> other_terms_;
  PairTables tables_;
  /// Those without a table.
  std::vector<Pair> pairs_;
};

}  // namespace peanut
