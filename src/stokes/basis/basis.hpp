#pragma once

#include "runtime/once.hpp"
#include "stokes/basis/corrections.hpp"

namespace peanut::stokes {

/// The two-body basis of a geometry at one level. Several solves may share it.
class Basis {
 public:
  /// `widths` are at least those of the level. The geometry must outlive this. `tables` serve the
  /// exact product.
  Basis(const Geometry& geometry, int level, const std::vector<int>& widths,
        std::unique_ptr<const PairTables> tables = {})
      : geometry_(&geometry),
        level_(level),
        layout_(make_layout(widths)),
        exact_(geometry, layout_, geometry.necks, precision_of(Product::exact, level),
               std::move(tables)) {}

  /// A row of modes for each disk.
  [[nodiscard]] const SharedLayout& layout() const { return layout_; }
  /// Those of inexact products are built on first use.
  [[nodiscard]] const Corrections& corrections(Product product) const {
    if (product == Product::exact) return exact_;
    return inexact_[static_cast<std::size_t>(product)].get([&] {
      return Corrections(*geometry_, layout_, geometry_->necks, precision_of(product, level_));
    });
  }

 private:
  const Geometry* geometry_;
  int level_;
  SharedLayout layout_;
  Corrections exact_;
  std::array<Lazy<Corrections>, product_kinds - 1> inexact_;
};

}  // namespace peanut::stokes
