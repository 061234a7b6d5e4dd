#include "dynamics/surrogate.hpp"

#include <algorithm>

#include "dynamics/tuning.hpp"

namespace peanut::dynamics {

void Surrogate::review(double error) {
  const double growth = std::min(span == 0 ? 2.5 : 1.5, accuracy::aimed_drift / error);
  steps_left = span =
      std::clamp(static_cast<int>((span + 1) * growth - 0.5), 0, accuracy::longest_span);
  if (error > accuracy::hopeless_drift && span == 0) *this = {{}, 0, accuracy::resting_steps};
}

}  // namespace peanut::dynamics
