#include "packing/fire.hpp"

#include <algorithm>

#include "numerics/scalar.hpp"
#include "runtime/interrupt.hpp"

namespace peanut {

bool Fire::step(std::span<double> places, std::span<const double> forces,
                std::span<const double> masses, double balanced) {
  constexpr int patience = 5;
  allow_interrupt();
  double power = 0;
  double momentum = 0;
  double force = 0;
  for (std::size_t k = 0; k < places.size(); ++k) {
    power += forces[k] * velocities_[k];
    momentum += masses[k] * square(velocities_[k]);
    force += square(forces[k]) / masses[k];
  }
  if (force <= balanced) return false;
  downhill_ = power < 0 ? 0 : downhill_ + 1;
  if (downhill_ == 0) {
    step_ /= 2;
    steering_ = first_steering;
  } else if (downhill_ > patience) {
    step_ = std::min(1.1 * step_, longest_step);
    steering_ *= 0.99;
  }
  const double kept = downhill_ == 0 ? 0 : 1 - steering_;
  const double pull = step_ + (downhill_ == 0 ? 0 : steering_ * std::sqrt(momentum / force));
  for (std::size_t k = 0; k < places.size(); ++k) {
    velocities_[k] = kept * velocities_[k] + pull * forces[k] / masses[k];
    places[k] += step_ * velocities_[k];
  }
  return true;
}

}  // namespace peanut
