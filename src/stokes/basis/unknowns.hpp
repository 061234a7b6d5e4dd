#pragma once

#include "stokes/modes/modes.hpp"

namespace peanut::stokes {

/// A vector of the linear system: the modes of a velocity on every disk, a uniform flow, and a
/// velocity at each contact. As a product or a residual, it holds the equations that go with those.
class Unknowns {
 public:
  struct Shape {
    SharedLayout disks;
    std::size_t contacts = 0;
    bool operator==(const Shape&) const = default;
  };

  Unknowns() = default;
  Unknowns(Shape shape, Uninitialized /*unused*/)
      : shape_(std::move(shape)),
        values_(1, shape_.disks->size() + std::size_t{4} * extra_width(), Uninitialized{}) {}
  /// Zeros.
  explicit Unknowns(Shape shape) : Unknowns(std::move(shape), Uninitialized{}) { values_.clear(); }

  [[nodiscard]] bool empty() const { return !shape_.disks; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const RowLayout& layout() const { return *shape_.disks; }
  /// The disks' modes come first, in that layout.
  [[nodiscard]] double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }
  [[nodiscard]] std::span<double> flat() { return values_.flat(); }
  [[nodiscard]] std::span<const double> flat() const { return values_.flat(); }

  Modes operator[](std::size_t disk) { return layout().at<Modes>(data(), disk); }
  ConstModes operator[](std::size_t disk) const { return layout().at<ConstModes>(data(), disk); }

  [[nodiscard]] Complex uniform_flow() const { return extras()[0] / uniform_weight(); }
  void set_uniform_flow(Complex flow) { extras().set(0, uniform_weight() * flow); }
  [[nodiscard]] Complex contact(std::size_t k) const { return extras()[static_cast<int>(k) + 1]; }
  void set_contact(std::size_t k, Complex value) { extras().set(static_cast<int>(k) + 1, value); }
  /// All but the disks' modes.
  void clear_extras() { std::ranges::fill(flat().subspan(layout().size()), 0.0); }

  /// Calls work(own, other's) on any thread, for each part of two vectors of any shapes.
  template <class Other, class Work>
  void with_parts_of(Other& other, const Work& work) {
    parallel_for(layout().count(), 512,
                 [&](std::size_t disk) { work((*this)[disk], other[disk]); });
    work(extras(), other.extras());
  }

  /// Cut, or padded with zeros.
  [[nodiscard]] Unknowns resized(Shape shape) const {
    Unknowns result(std::move(shape), Uninitialized{});
    result.with_parts_of(*this, [](Modes to, ConstModes from) { copy_modes(from, to); });
    return result;
  }

  /// Disk k of the result is disk sources[k] of this.
  [[nodiscard]] Unknowns reordered(std::span<const Index> sources) const {
    std::vector<int> widths(sources.size());
    std::ranges::transform(sources, widths.begin(), [&](Index k) { return layout().width(k); });
    Unknowns result({make_layout(widths), shape_.contacts}, Uninitialized{});
    for (std::size_t k = 0; k < sources.size(); ++k) copy_modes((*this)[sources[k]], result[k]);
    copy_modes(extras(), result.extras());
    return result;
  }

 private:
  /// In a norm, a uniform flow then counts as it would on every disk.
  [[nodiscard]] double uniform_weight() const { return std::sqrt(layout().count()); }
  [[nodiscard]] int extra_width() const {
    return round_up(static_cast<int>(shape_.contacts) + 1, lane_block);
  }
  /// They lie as a row of modes does, so that the same kernels serve them.
  [[nodiscard]] Modes extras() { return {data() + layout().size(), extra_width()}; }
  [[nodiscard]] ConstModes extras() const { return {data() + layout().size(), extra_width()}; }

  Shape shape_;
  Matrix values_;
};

}  // namespace peanut::stokes
