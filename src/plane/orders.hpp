// The orders of each level of the ladder. A decay is a natural logarithm: 7 stands for 1e-3.
#pragma once

#include <optional>

#include "control/levels.hpp"
#include "plane/fmm/plan.hpp"

namespace peanut {

/// Enough for the largest ratio of radii at the highest level.
inline constexpr int max_width = 1 << 15;

/// The modes of a disk whose incoming flow decays at `rate`. They rise with every level, so that
/// the change between two levels leaves no disk's error unseen.
int disk_width(double rate, int level);

/// The width for data with `terms` modes, which also rises with every level.
int data_width(double terms, int level);

/// The modes that a level keeps of data that no number of them resolves.
int unresolved_width(int level);

/// How closely a product follows the operator.
struct Precision {
  /// Of the pairs' corrections.
  double decay;
  Reach reach;
  /// The level whose modes a disk receives from its close partners, or else all its modes.
  std::optional<int> level{};
};

/// The terms that the cells of the tree can hold.
int cell_width(int level);

Precision precision_of(Product product, int level);

/// The same for a potential, whose poles are of lower orders and so need fewer terms in the tree.
Precision harmonic_precision(Product product, int level);

/// For the flow field of a solution at `level`. A solve sees the error of a correction only where a
/// third disk lies, and a flow shows it everywhere.
Precision field_precision(double tolerance, int level);

struct TaperOrder {
  int width;
  int sharpness;
};

/// For a series whose singular point is `reach` radii from the nearest place where it is needed.
TaperOrder taper_order(double reach, double decay, int least_width);

}  // namespace peanut
