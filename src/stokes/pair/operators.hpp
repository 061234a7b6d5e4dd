#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <vector>

#include "geometry/circle_tree.hpp"
#include "stokes/pair/compression.hpp"
#include "stokes/pair/interpolation.hpp"
#include "stokes/pair/shared_fit.hpp"

namespace peanut {

/// In radii of the larger disk.
struct PairShape {
  double gap;
  double ratio;
};

/// What serves a range of shapes, kept from one arrangement of the same disks to the next.
struct PairCache {
  std::mutex guard;
  /// By both widths, panel in the gap, and ratio.
  std::map<std::tuple<int, int, int, double>, std::shared_ptr<const InterpolatedOperator>> panels;
  /// By both widths, and class in the gap and in the ratio.
  std::map<std::array<int, 4>, std::shared_ptr<const SharedFit>> fits;
};

/// The compressed operators of many pairs. Those of a common ratio of radii are interpolated in the
/// gap, or formed shape by shape if that is less work. The rest share fits.
class PairOperators {
 public:
  /// Pairs that share their matrices, few enough to stay in cache. One of the pointers is null.
  struct Batch {
    std::vector<Index> pairs;
    std::shared_ptr<const InterpolatedOperator> table{};
    std::vector<double> weights{};
    std::shared_ptr<const SharedFit> fit{};
    std::vector<Bipolar> shapes{};

    /// Maps one row per pair; see fine_flows.hpp. Both hold the two sides separately.
    /// `inputs` is overwritten, and `scratch` has the same shape.
    void apply(Matrix& inputs, Matrix& scratch, Matrix& outputs) const;
  };

  static constexpr std::size_t batch_size = 48;

  /// `cache` may be null. `progress` is told the fraction done.
  PairOperators(std::span<const PairShape> shapes, const PairSettings& settings, PairCache* cache,
                const std::function<void(double)>& progress);

  [[nodiscard]] const std::vector<Batch>& batches() const { return batches_; }

 private:
  std::vector<Batch> batches_;
};

}  // namespace peanut
