#include "stokes/modes/modes.hpp"

#include "numerics/dense.hpp"

namespace peanut::stokes {

Complex boundary_value(ConstModes modes, Complex direction) {
  Complex positive = 0;
  Complex negative = 0;
  for (int n = modes.width - 1; n > 0; --n) positive = (positive + modes[n]) * direction;
  for (int n = modes.lowest(); n < 0; ++n) negative = (negative + modes[n]) * std::conj(direction);
  return positive + negative + modes[0];
}

void copy_modes(ConstModes from, Modes to) {
  if (from.width == to.width) {
    std::copy_n(from.row, from.size(), to.row);
    return;
  }
  const int shared = std::min(from.width, to.width);
  for (int part = 0; part < 4; ++part) {
    double* const first = to.row + part * to.width;
    const int count = part % 2 == 0 ? shared - 2 : shared;
    std::fill(std::copy_n(from.row + part * from.width, count, first), first + to.width, 0.0);
  }
}

void add_modes(ConstModes from, Modes to, double factor) {
  add_rows(4, std::min(from.width, to.width), factor, from.row, from.width, to.row, to.width);
}

}  // namespace peanut::stokes
