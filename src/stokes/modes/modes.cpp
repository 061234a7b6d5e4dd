#include "stokes/modes/modes.hpp"

#include <vector>

#include "numerics/dense.hpp"

namespace peanut {

Complex boundary_value(ConstModes modes, Complex direction) {
  Complex positive = 0;
  Complex negative = 0;
  for (int n = modes.width - 1; n > 0; --n) positive = (positive + modes[n]) * direction;
  for (int n = modes.lowest(); n < 0; ++n) negative = (negative + modes[n]) * std::conj(direction);
  return positive + negative + modes[0];
}

void add_sampled(Modes modes, std::span<const Complex> samples) {
  const auto count = static_cast<int>(samples.size());
  std::vector<Complex> roots(count);
  for (int k = 0; k < count; ++k) roots[k] = std::polar(1.0 / count, -2 * pi * k / count);
  for (int n = modes.lowest(); n < modes.width; ++n) {
    const int step = (n % count + count) % count;
    Complex sum = 0;
    for (int k = 0, phase = 0; k < count; ++k) {
      sum += samples[k] * roots[phase];
      phase += step;
      if (phase >= count) phase -= count;
    }
    modes.add(n, sum);
  }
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

ModeRows resized_modes(const ModeRows& rows, SharedLayout layout) {
  ModeRows resized;
  resized.reshape(std::move(layout));
  parallel_for(resized.layout()->count(), 1024,
               [&](std::size_t k) { copy_modes(rows[k], resized[k]); });
  return resized;
}

void add_modes(ConstModes from, Modes to) {
  add_rows(4, from.width, from.row, from.width, to.row, to.width);
}

}  // namespace peanut
