#include "stokes/modes/modes.hpp"

#include <vector>

namespace peanut {

Complex boundary_value(ConstModes modes, Complex direction) {
  Complex positive = 0;
  Complex negative = 0;
  for (int n = modes.width - 1; n > 0; --n) positive = (positive + modes[n]) * direction;
  for (int n = modes.lowest(); n < 0; ++n) negative = (negative + modes[n]) * std::conj(direction);
  return positive + negative + modes[0];
}

FlowSample force_free_flow(ConstModes modes, Complex w) {
  const Complex inverse = std::conj(w) / length_squared(w);
  FlowSample flow;
  Complex power = inverse;
  for (int m = 1; m < modes.width; ++m, power *= inverse) {
    if (m > 1) flow.velocity += mode_velocity(m, modes[m], w, power);
    if (-m < modes.lowest()) continue;
    flow.velocity += mode_velocity(-m, modes[-m], w, power);
    flow.slope -= static_cast<double>(m) * modes[-m] * power * inverse;
  }
  return flow;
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

Matrix resized_modes(const Matrix& narrow, int width) {
  const auto old_width = static_cast<int>(narrow.columns() / 4);
  const int shared = std::min(old_width, width);
  Matrix wide(narrow.rows(), std::size_t{4} * width);
  parallel_for(narrow.rows(), 1024, [&](std::size_t i) {
    for (int part = 0; part < 4; ++part) {
      const int count = part % 2 == 0 ? shared - 2 : shared;
      std::copy_n(narrow[i] + part * old_width, count, wide[i] + part * width);
    }
  });
  return wide;
}

}  // namespace peanut
