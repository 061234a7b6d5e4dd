#pragma once

#include <span>

#include "pair/bipolar.hpp"
#include "stokes/modes.hpp"

namespace peanut {

/// Half rows of modes on both sides, in their own frames: one slot per row, one case per column.
using PairInputs = std::array<Matrix, 2>;

/// The two-body correction: the flow, free of force and torque on each disk, that cancels each
/// side's outgoing modes on its partner up to a rigid motion. One solution per column of inputs.
class Correction {
 public:
  Correction() = default;
  Correction(const Correction&) = delete;
  Correction& operator=(const Correction&) = delete;
  virtual ~Correction() = default;

  /// Rows 2k and 2k + 1 hold the x and y velocity at point k.
  [[nodiscard]] virtual Matrix velocities(std::span<const Complex> points) const = 0;
  /// The correction's true mode -1 about a side, in that side's frame.
  [[nodiscard]] virtual double stresslet(int side, std::size_t column) const = 0;
};

}  // namespace peanut
