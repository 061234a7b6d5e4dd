#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <vector>

#include "paper/fit/compression.hpp"
#include "paper/fit/interpolation.hpp"
#include "stokes/pair/correction.hpp"

namespace peanut {

/// The panels of tables, kept from one arrangement of the same disks to the next.
struct PanelCache {
  std::mutex guard;
  /// By width, panel in the gap, and ratio.
  std::map<std::tuple<int, int, double>, std::shared_ptr<const InterpolatedOperator>> panels;
};

/// The paper's corrections, fitted on the peanut by least squares. Those of a common ratio of radii
/// are interpolated in the gap, or formed shape by shape if that is less work. Pairs for which
/// neither pays are left out, unless the settings ask for image sources.
class PairTables {
 public:
  /// Pairs that share their matrices, few enough to stay in cache.
  struct Batch {
    std::vector<Index> pairs;
    std::shared_ptr<const InterpolatedOperator> table{};
    std::vector<double> weights{};

    /// Does for its pairs what correct_pairs does. `outputs` and `effects` are by end.
    void apply(const PairGraph& graph, const RowLayout& layout, const double* modes,
               std::span<const RigidMotion> motions, ModeRows& outputs,
               std::span<SideEffect> effects) const;
  };

  static constexpr std::size_t batch_size = 48;

  PairTables() = default;
  /// `cache` may be null. `progress` is told the fraction done.
  PairTables(std::span<const PairFrame> frames, const PairSettings& settings, PanelCache* cache,
             const std::function<void(double)>& progress);

  [[nodiscard]] const std::vector<Batch>& batches() const { return batches_; }

 private:
  std::vector<Batch> batches_;
};

}  // namespace peanut
