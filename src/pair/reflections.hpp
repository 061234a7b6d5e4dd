#pragma once

#include "pair/correction.hpp"

namespace peanut {

/// The correction as the sum of all images, which bipolar harmonics give two unknowns at a time.
class Reflections final : public Correction {
 public:
  /// Columns from `first_odd` on are odd flows. velocities() needs all to be of one kind.
  Reflections(const Bipolar& pair, const PairInputs& inputs, std::size_t first_odd,
              double accuracy);

  [[nodiscard]] Matrix velocities(std::span<const Complex> points) const override;
  [[nodiscard]] double stresslet(int side, std::size_t column) const override;

  /// The sum of column 0, which is even, and column 1, which is odd.
  [[nodiscard]] FlowSample flow(Complex z) const;

 private:
  [[nodiscard]] Matrix harmonics(int side, const Matrix& inputs) const;
  void reflect(std::array<Matrix, 2>& harmonics) const;

  Bipolar pair_;
  std::size_t first_odd_;
  std::size_t terms_;
  /// Per side, rows 2j and 2j + 1 are the coefficients of tau^j in the numerators of phi and of
  /// the integral of psi.
  std::array<Matrix, 2> numerators_;
};

}  // namespace peanut
