#include "dynamics/settle.hpp"

#include <algorithm>

#include "dynamics/lowering.hpp"
#include "runtime/interrupt.hpp"

namespace peanut {
namespace {

/// Finds the grips for given rest forces, which then follow the true ones.
class Settler {
 public:
  Settler(ContactNetwork& network, Settlement solved, const ContactLaw& law)
      : law_(law), state_(network, std::move(solved)) {}

  Settlement run() {
    state_.now.ending = iterate();
    for (std::size_t k = 0; k < count(); ++k) {
      Complex& force = state_.now.forces[k];
      const double pressure = std::max(0.0, force.real());
      force = {pressure,
               std::clamp(force.imag(), -law_.friction * pressure, law_.friction * pressure)};
      state_.touches[k].rest_force = force;
    }
    state_.regrip();
    return std::move(state_.now);
  }

 private:
  [[nodiscard]] std::size_t count() const { return state_.touches.size(); }

  Settlement::Ending iterate() {
    constexpr int most_rests = 300;
    std::vector<double> leaks;
    for (bool is_still = false; leaks.size() < most_rests;) {
      if (!wrong(std::vector<bool>(count())).empty()) {
        if (!find_grips()) break;
        is_still = false;
      }
      leaks.push_back(leak());
      if (is_still && leaks.back() <= 0.01 * law_.tolerance * law_.speed)
        return Settlement::Ending::settled;
      // However hard the contacts push, they go on yielding.
      constexpr std::size_t window = 10;
      if (leaks.size() > window && leaks.back() > 1e-6 * law_.speed &&
          leaks.back() > 0.7 * leaks[leaks.size() - 1 - window])
        return Settlement::Ending::jammed;
      for (std::size_t k = 0; k < count(); ++k) state_.touches[k].rest_force = state_.now.forces[k];
      is_still = state_.respond() <= 0.1 * law_.tolerance * largest_force();
    }
    return Settlement::Ending::unsettled;
  }

  [[nodiscard]] double leak() const {
    double largest = 0;
    for (std::size_t k = 0; k < count(); ++k)
      largest =
          std::max(largest, length(state_.touches[k].grip.held_part(state_.now.velocities[k])));
    return largest;
  }

  [[nodiscard]] double largest_force() const {
    double largest = 4 * pi * law_.speed;
    for (const Complex force : state_.now.forces) largest = std::max(largest, length(force));
    return largest;
  }

  /// The grip that a touch's force and play call for.
  [[nodiscard]] Grip wanted(std::size_t k) const {
    const Grip grip = state_.touches[k].grip;
    const Complex force = state_.now.forces[k];
    const Complex play = state_.play(k);
    // Rounding must not flip a touch that has neither force nor velocity.
    const double no_force = 0.01 * law_.tolerance * law_.speed;
    const double no_speed = no_force / state_.touches[k].stiffness;
    if (!grip.closed) return play.real() < -no_speed ? sliding(law_.friction, -play.imag()) : grip;
    if (force.real() < -no_force) return {};
    if (grip.stuck) {
      return std::abs(force.imag()) > law_.friction * force.real() + no_force
                 ? sliding(law_.friction, force.imag())
                 : grip;
    }
    return grip.drag * play.imag() > no_speed ? Grip{true, true} : grip;
  }

  [[nodiscard]] std::vector<std::size_t> wrong(const std::vector<bool>& lifted) const {
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < count(); ++k) {
      if (!lifted[k] && wanted(k) != state_.touches[k].grip) found.push_back(k);
    }
    return found;
  }

  /// Changing every wrong grip at once is fastest, but can go round in circles. The touches that do
  /// are lifted out of it.
  void regrip_at_once(std::vector<bool>& lifted) {
    constexpr int patience = 3;
    std::size_t fewest = count() + 1;
    int futile = 0;
    for (auto faults = wrong(lifted); !faults.empty(); faults = wrong(lifted)) {
      allow_interrupt();
      futile = faults.size() < fewest ? 0 : futile + 1;
      fewest = std::min(fewest, faults.size());
      for (const std::size_t k : faults) {
        lifted[k] = futile > patience;
        state_.touches[k].grip = lifted[k] ? Grip{} : wanted(k);
      }
      if (futile > patience) fewest = count() + 1;
      state_.regrip();
      state_.respond();
    }
  }

  bool find_grips() {
    std::vector<bool> lifted(count());
    regrip_at_once(lifted);
    if (std::ranges::count(lifted, true) == 0 || lower(state_, lifted, law_.friction)) return true;
    for (Touch& touch : state_.touches) touch.grip = {};
    state_.regrip();
    state_.respond();
    return lower(state_, std::vector<bool>(count(), true), law_.friction);
  }

  ContactLaw law_;
  Gripping state_;
};

}  // namespace

Settlement settle(ContactNetwork& network, Settlement solved, const ContactLaw& law) {
  return Settler(network, std::move(solved), law).run();
}

}  // namespace peanut
