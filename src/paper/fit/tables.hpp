#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <vector>

#include "paper/fit/compression.hpp"
#include "paper/fit/interpolation.hpp"
#include "stokes/basis/corrections.hpp"

namespace peanut::stokes::paper {

/// The panels of tables, kept from one arrangement of the same disks to the next.
struct PanelCache {
  std::mutex guard;
  /// By width, panel in the gap, and ratio.
  std::map<std::tuple<int, int, double>, std::shared_ptr<const InterpolatedOperator>> panels;
};

/// The paper's corrections, fitted on the peanut by least squares. Those of a common ratio of radii
/// are interpolated in the gap, or formed shape by shape if that is less work. Pairs for which
/// neither pays are left out, unless the settings ask for image sources.
class FittedTables final : public PairTables {
 public:
  /// Pairs that share their matrices, few enough to stay in cache.
  struct Batch {
    std::vector<Index> pairs;
    std::shared_ptr<const InterpolatedOperator> table{};
    std::vector<double> weights{};

    void apply(const PairGraph& graph, const RowLayout& layout, const double* modes,
               std::span<const RigidMotion> motions, ModeRows& outputs,
               std::span<SideEffect> effects) const;
  };

  static constexpr std::size_t batch_size = 48;

  /// `cache` may be null. `progress` is told the fraction done.
  FittedTables(std::span<const PairFrame> frames, const PairSettings& settings, PanelCache* cache,
               const std::function<void(double)>& progress);

  [[nodiscard]] std::vector<Index> pairs() const override;
  void apply(const PairGraph& graph, const RowLayout& layout, const double* modes,
             std::span<const RigidMotion> motions, ModeRows& outputs,
             std::span<SideEffect> effects) const override {
    parallel_for(batches_.size(), 2, [&](std::size_t k) {
      batches_[k].apply(graph, layout, modes, motions, outputs, effects);
    });
  }

 private:
  std::vector<Batch> batches_;
};

}  // namespace peanut::stokes::paper
