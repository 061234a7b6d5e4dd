#include "dynamics/lowering.hpp"

#include <algorithm>
#include <limits>

#include "runtime/interrupt.hpp"

namespace peanut {
namespace {

/// One of the two bounds of a touch's grip.
struct Bound {
  std::size_t touch = 0;
  int which = 0;
  bool operator==(const Bound&) const = default;
};

/// How far a force and a play are within each bound. Linear in both.
std::array<double, 2> margins(const Grip& grip, Complex force, Complex play, double friction) {
  if (!grip.closed) return {play.real(), 0};
  if (!grip.stuck) return {force.real(), -grip.drag * play.imag()};
  return {friction * force.real() - force.imag(), friction * force.real() + force.imag()};
}

/// Changes the grip to that beyond a bound, and returns which of the new one's bounds that is.
int cross(Grip& grip, int which, Complex play, double friction) {
  const Grip before = grip;
  if (before.stuck) {
    grip = sliding(friction, which == 0 ? 1 : -1);
    return 1;
  }
  if (which == 1) {
    grip = {true, true};
    return before.drag > 0 ? 0 : 1;
  }
  grip = before.closed ? Grip{} : sliding(friction, -play.imag());
  return 0;
}

}  // namespace

bool lower(Gripping& state, const std::vector<bool>& lifted, double friction) {
  const std::size_t count = lifted.size();
  // Unequal, so that no two touches of a lattice close at once.
  std::vector<double> pulls(count);
  double pull = 0;
  for (std::size_t k = 0; k < count; ++k) {
    if (!lifted[k]) continue;
    pulls[k] = 1.5 + std::sin(static_cast<double>(k)) / 2;
    pull = std::max(pull, -2 * state.play(k).real() / pulls[k]);
  }
  Bound entered{count};
  for (std::size_t turn = 0; turn < 200 + 20 * count; ++turn) {
    allow_interrupt();
    std::vector<Complex> forces(count);
    for (std::size_t k = 0; k < count; ++k) forces[k] = state.touches[k].force_for(-pulls[k]);
    const Settlement rate = state.response(std::move(forces));
    const auto slopes = [&](std::size_t k) {
      const Touch& touch = state.touches[k];
      return margins(touch.grip, rate.forces[k],
                     pulls[k] + rate.velocities[k] + rate.forces[k] / touch.stiffness, friction);
    };
    const double sign = entered.touch < count && slopes(entered.touch)[entered.which] > 0 ? 1 : -1;
    double step = sign < 0 ? pull : std::numeric_limits<double>::infinity();
    Bound next{count};
    for (std::size_t k = 0; k < count; ++k) {
      const auto room = margins(state.touches[k].grip, state.now.forces[k],
                                state.play(k) + pull * pulls[k], friction);
      for (int which = 0; which < 2; ++which) {
        const double loss = -sign * slopes(k)[which];
        if (!(loss > 0) || Bound{k, which} == entered || !(room[which] < step * loss)) continue;
        step = std::max(0.0, room[which]) / loss;
        next = {k, which};
      }
    }
    if (!std::isfinite(step)) return false;
    state.add(rate, sign * step);
    pull += sign * step;
    if (next.touch == count) return true;
    entered = {next.touch,
               cross(state.touches[next.touch].grip, next.which, state.play(next.touch), friction)};
    state.regrip();
  }
  return false;
}

}  // namespace peanut
