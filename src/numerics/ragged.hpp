// Rows whose lengths differ from disk to disk.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "numerics/matrix.hpp"

namespace peanut {

/// Where rows lie, one after another. A row has four parts of its width, a multiple of lane_block.
class RowLayout {
 public:
  explicit RowLayout(std::span<const int> widths) : starts_(widths.size() + 1) {
    for (std::size_t k = 0; k < widths.size(); ++k) {
      starts_[k + 1] = starts_[k] + std::size_t{4} * widths[k];
      widest_ = std::max(widest_, widths[k]);
    }
  }

  [[nodiscard]] std::size_t count() const { return starts_.size() - 1; }
  /// The numbers in all rows together.
  [[nodiscard]] std::size_t size() const { return starts_.back(); }
  [[nodiscard]] std::size_t start(std::size_t row) const { return starts_[row]; }
  [[nodiscard]] int width(std::size_t row) const {
    return static_cast<int>((starts_[row + 1] - starts_[row]) / 4);
  }
  [[nodiscard]] int widest() const { return widest_; }

  /// One row of `data`, as a pointer and a width.
  template <class View, class Real>
  [[nodiscard]] View at(Real* data, std::size_t row) const {
    return {data + starts_[row], width(row)};
  }

 private:
  std::vector<std::size_t> starts_;
  int widest_ = 0;
};

using SharedLayout = std::shared_ptr<const RowLayout>;

inline SharedLayout make_layout(const std::vector<int>& widths) {
  return std::make_shared<const RowLayout>(widths);
}

/// Numbers in a layout. `Row` is a template of a view, such as ModeRow.
template <template <class> class Row>
class RaggedRows {
 public:
  RaggedRows() = default;
  /// Zeros.
  explicit RaggedRows(SharedLayout layout) : layout_(std::move(layout)), values_(1, size()) {}

  /// Leaves the numbers undefined, and keeps the memory if it is enough.
  void reshape(SharedLayout layout) {
    layout_ = std::move(layout);
    if (values_.size() >= size()) return;
    values_ = {};
    values_ = Matrix(1, size(), Uninitialized{});
  }

  [[nodiscard]] bool empty() const { return !layout_; }
  [[nodiscard]] const SharedLayout& layout() const { return layout_; }
  [[nodiscard]] std::size_t size() const { return layout_->size(); }
  [[nodiscard]] double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }
  [[nodiscard]] std::span<double> flat() { return {data(), size()}; }
  [[nodiscard]] std::span<const double> flat() const { return {data(), size()}; }
  Row<double> operator[](std::size_t row) { return layout_->at<Row<double>>(data(), row); }
  Row<const double> operator[](std::size_t row) const {
    return layout_->at<Row<const double>>(data(), row);
  }

 private:
  SharedLayout layout_;
  Matrix values_;
};

}  // namespace peanut
