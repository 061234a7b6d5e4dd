#include "dynamics/stand_in.hpp"

#include <algorithm>

namespace peanut {

void StandIn::review(double error) {
  constexpr int longest_span = 40;
  constexpr double aim = 0.8;
  constexpr double hopeless = 3;
  constexpr int rest = 8;
  const double growth = std::min(span == 0 ? 2.5 : 1.5, aim / error);
  steps_left = span = std::clamp(static_cast<int>((span + 1) * growth - 0.5), 0, longest_span);
  if (error > hopeless && span == 0) *this = {{}, 0, rest};
}

}  // namespace peanut
