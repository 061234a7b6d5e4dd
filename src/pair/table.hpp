#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <vector>

#include "geometry/circle_tree.hpp"
#include "pair/compression.hpp"

namespace peanut {

/// In radii of the larger disk.
struct PairShape {
  double gap;
  double ratio;
};

/// Panels kept from one arrangement of the same disks to the next.
struct PanelCache {
  using Terms = std::shared_ptr<const std::vector<Matrix>>;
  std::mutex guard;
  /// By width, panel in the gap, and the ratio or, below zero, its panel.
  std::map<std::tuple<int, int, double>, Terms> panels;
};

/// The compressed operators of many pairs, as Chebyshev series in log(gap) and log(ratio). Only the
/// panels in use are built, and a panel with fewer shapes than nodes solves those shapes instead.
class PairTable {
 public:
  /// Pairs that share their matrices, few enough to stay in cache.
  struct Batch {
    PanelCache::Terms terms;
    std::size_t rough_terms;
    std::vector<Index> pairs;
    std::vector<double> weights;  // by pair, then term
  };

  static constexpr std::size_t batch_size = 48;

  /// `cache` may be null. `progress` is told the fraction done.
  PairTable(std::span<const PairShape> shapes, const PairSettings& settings, PanelCache* cache,
            const std::function<void(double)>& progress);

  [[nodiscard]] const std::vector<Batch>& batches() const { return batches_; }

  /// Maps one row per pair of the batch; see compression.hpp. Both hold the two sides separately.
  /// `inputs` is overwritten, and `scratch` has the same shape. `rough` keeps only low degrees.
  static void apply(const Batch& batch, bool rough, Matrix& inputs, Matrix& scratch,
                    Matrix& outputs);

 private:
  std::vector<Batch> batches_;
};

}  // namespace peanut
