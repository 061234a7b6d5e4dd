#pragma once

#include "plane/orders.hpp"
#include "stokes/basis/corrections.hpp"

namespace peanut {

/// The two-body basis of a geometry at one level. Several solves may share it.
class Basis {
 public:
  /// `widths` are at least those of the level. The geometry must outlive this. `cache` may be null.
  Basis(const Geometry& geometry, int level, std::vector<int> widths, const Options& options,
        PanelCache* cache);

  /// A row of modes for each disk, and a last row for the flow at infinity.
  [[nodiscard]] const SharedLayout& layout() const { return layout_; }
  /// Those of inexact products are built on first use.
  [[nodiscard]] const Corrections& corrections(Product product) const;

 private:
  const Geometry* geometry_;
  int level_;
  SharedLayout layout_;
  mutable std::mutex guard_;
  mutable std::array<std::unique_ptr<const Corrections>, product_kinds> corrections_;
};

}  // namespace peanut
