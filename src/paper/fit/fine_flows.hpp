#pragma once

#include <span>

#include "numerics/dense.hpp"
#include "plane/geometry/bipolar.hpp"
#include "stokes/pair/lane_flows.hpp"

namespace peanut::stokes::paper {

/// A pair's operator maps a row of 8 * width numbers to another. The row holds four half rows of
/// modes, each in its side's own frame: even 0, even 1, odd 0, odd 1.
///
/// Slots that no force-free mode uses carry more. In: that side's rigid motion about the origin.
/// Out: that side's rigid motion, and its true stresslet.
namespace pair_slot {

inline int linear() { return 0; }
inline int angular(int width) { return width + 1; }
inline int stream(int width) { return width; }
inline int stresslet(int width) { return width; }
}  // namespace pair_slot

/// The flows that input rows cause around their pairs, before they are fitted. The last two points
/// are the tops of the disks, each in its own frame, and tell their rigid motions.
class FineFlows {
 public:
  /// `rows` has one row of `width` for each of the cases, which become columns here.
  FineFlows(StridedView rows, int width, std::size_t cases, std::size_t points);

  static Complex top(const Bipolar& pair, int side) { return pair.from_own(side, unit_i); }

  // These serve up to lane_block cases from `first` on.
  void add_reflections(std::span<const Bipolar> pairs, const LanePoints& points, std::size_t first,
                       double accuracy);
  void add_contacts(std::span<const Bipolar> pairs, const LanePoints& points, std::size_t first);

  /// Instead of reflections, where every case has the same pair and `rows` lie in columns.
  void add_image_sources(const Bipolar& pair, std::span<const Complex> points, int ring_count,
                         int ellipse_count);

  [[nodiscard]] const Matrix& velocities(int odd) const { return velocities_[odd]; }

  /// Fills the slots without a mode in one side's even and odd half rows.
  void set_outputs(const Bipolar& pair, std::size_t column, int side,
                   const std::array<double*, 2>& halves) const;

 private:
  [[nodiscard]] double input(std::size_t column, int odd, int side, int slot) const {
    return rows_.data[column * rows_.row + ((2 * odd + side) * 2 * width_ + slot) * rows_.column];
  }

  StridedView rows_;
  int width_;
  ParityFlows velocities_;
  Matrix stresslets_;  // by parity, then side
};

}  // namespace peanut::stokes::paper
