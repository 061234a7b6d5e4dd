#pragma once

#include "laplace/pair.hpp"
#include "peanut/options.hpp"
#include "plane/fmm/far_images.hpp"
#include "plane/fmm/plan.hpp"
#include "plane/geometry/close_pairs.hpp"

namespace peanut::laplace {

/// What the solves of one Composite share.
struct Setup {
  /// Throws InputError for unusable values.
  Setup(std::span<const Disk> input, std::span<const double> given, const Options& chosen);

  [[nodiscard]] Index size() const { return arrangement.size(); }
  [[nodiscard]] const CircleTree& tree() const { return arrangement.tree; }
  [[nodiscard]] double unit() const { return arrangement.unit; }
  [[nodiscard]] double reference_length() const {
    return options.reference_length.value_or(arrangement.largest_radius * unit());
  }

  const Stopwatch clock;
  const Options options;
  /// These two are in input order, and all else in that of the tree.
  const std::vector<Disk> disks;
  const std::vector<double> conductivities;
  const Arrangement arrangement;
  /// The smallest radius over the largest.
  const double size_ratio;
  /// None is quite zero, so that a disk's outgoing modes always tell its incoming ones.
  std::vector<double> contrasts;
  const ClosePairs close;
  const Incidence ends;
  std::vector<Pair> pairs;
  /// By close pair and by disk; see geometry/crowding.hpp.
  std::vector<double> necks;
  std::vector<double> rates;
  std::optional<FarImages> far_images;
  Plan plan;
  double seconds = 0;
};

}  // namespace peanut::laplace
