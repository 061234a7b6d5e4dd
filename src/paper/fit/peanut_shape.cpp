#include "paper/fit/peanut_shape.hpp"

namespace peanut::stokes::paper {

PeanutShape::PeanutShape(const Bipolar& pair, double probe_radius)
    : pair_(pair), probe_radius_(probe_radius) {
  const double distance = pair.center[1] - pair.center[0];
  const double left = pair.radius[0] + probe_radius;
  const double right = pair.radius[1] + probe_radius;
  const double along = (left * left - right * right + distance * distance) / (2 * distance);
  probe_ = {pair.center[0] + along, std::sqrt(left * left - along * along)};
}

Complex PeanutShape::touch_point(int side) const {
  const Complex arm = probe_ - pair_.center[side];
  return pair_.center[side] + pair_.radius[side] / length(arm) * arm;
}

std::vector<Complex> PeanutShape::nodes(int side, int count) const {
  const int on_probe = std::max(2, count / 5);
  const int on_disk = count - on_probe;
  std::vector<Complex> result;
  // Crowded towards the probe, as a polynomial fit on an arc needs near its ends.
  const Complex arm = touch_point(side) - pair_.center[side];
  const double start = std::arg(arm);
  const double stop = side == 0 ? pi : 0;
  for (int k = 0; k < on_disk; ++k) {
    const double u = (k + 0.5) / on_disk;
    const double graded = u - 0.7 * std::sin(pi * u) / pi * (1 - u);
    result.push_back(pair_.center[side] +
                     std::polar(pair_.radius[side], start + (stop - start) * graded));
  }
  const double own = std::arg(touch_point(side) - probe_);
  const double waist = (own + std::arg(touch_point(1 - side) - probe_)) / 2;
  for (int k = 0; k < on_probe; ++k) {
    result.push_back(probe_ +
                     std::polar(probe_radius_, own + (waist - own) * (k + 0.5) / on_probe));
  }
  return result;
}

}  // namespace peanut::stokes::paper
