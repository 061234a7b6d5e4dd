#include "dynamics/settle.hpp"

#include <algorithm>

#include "geometry/random.hpp"
#include "numerics/interrupt.hpp"

namespace peanut {
namespace {

constexpr int most_regrips = 150;
constexpr int most_rests = 300;

/// Newton's method on the grips, for given rest forces, which then follow the true ones.
class Settler {
 public:
  Settler(ContactNetwork& network, Settlement solved, const ContactLaw& law)
      : network_(&network),
        law_(law),
        touches_(network.touches().begin(), network.touches().end()),
        now_(std::move(solved)) {
    now_.shifts.resize(network.held().size());
  }

  Settlement run() {
    now_.ending = iterate();
    for (std::size_t k = 0; k < touches_.size(); ++k) {
      Complex& force = now_.forces[k];
      const double pressure = std::max(0.0, force.real());
      force = {pressure, std::clamp(force.imag(), -law_.friction * pressure, law_.friction * pressure)};
      touches_[k].rest_force = force;
    }
    network_->set_touches(std::move(touches_));
    return std::move(now_);
  }

 private:
  Settlement::Ending iterate() {
    std::vector<double> leaks;
    bool is_still = false;
    for (int regrips = 0; regrips < most_regrips && leaks.size() < most_rests;) {
      allow_interrupt();
      if (regrip()) {
        ++regrips;
        network_->set_touches(touches_);
        respond();
        is_still = false;
        continue;
      }
      leaks.push_back(leak());
      if (is_still && leaks.back() <= 0.01 * law_.tolerance * law_.speed)
        return Settlement::Ending::settled;
      // However hard the contacts push, they go on yielding.
      constexpr std::size_t window = 10;
      if (leaks.size() > window && leaks.back() > 1e-6 * law_.speed &&
          leaks.back() > 0.7 * leaks[leaks.size() - 1 - window])
        return Settlement::Ending::jammed;
      for (std::size_t k = 0; k < touches_.size(); ++k) touches_[k].rest_force = now_.forces[k];
      is_still = respond() <= 0.1 * law_.tolerance * largest_force();
    }
    return Settlement::Ending::unsettled;
  }

  [[nodiscard]] double leak() const {
    double largest = 0;
    for (std::size_t k = 0; k < touches_.size(); ++k)
      largest = std::max(largest, length(touches_[k].grip.held_part(now_.velocities[k])));
    return largest;
  }

  [[nodiscard]] double largest_force() const {
    double largest = 4 * pi * law_.speed;
    for (const Complex force : now_.forces) largest = std::max(largest, length(force));
    return largest;
  }

  /// Brings the forces in line with the grips, and returns their largest change.
  double respond() {
    std::vector<RigidLoad> loads(now_.shifts.size());
    std::vector<Complex> changes(touches_.size());
    for (std::size_t k = 0; k < touches_.size(); ++k) {
      const Touch& touch = touches_[k];
      changes[k] = touch.grip.force(touch.rest_force) + touch.force_for(-now_.velocities[k]) - now_.forces[k];
      touch.add_loads(changes[k], loads);
    }
    const std::vector<RigidMotion> motions = network_->relax(loads);
    double largest = 0;
    for (std::size_t k = 0; k < touches_.size(); ++k) {
      const Complex velocity = touches_[k].velocity_in(motions);
      const Complex change = changes[k] + touches_[k].force_for(-velocity);
      now_.velocities[k] += velocity;
      now_.forces[k] = touches_[k].grip.force(now_.forces[k] + change);
      largest = std::max(largest, length(change));
    }
    for (std::size_t i = 0; i < motions.size(); ++i)
      now_.shifts[i] += {motions[i].linear, motions[i].angular};
    return largest;
  }

  /// The grip that a touch's force and velocity call for.
  [[nodiscard]] Grip wanted(std::size_t k) const {
    const Grip grip = touches_[k].grip;
    const Complex force = now_.forces[k];
    const Complex velocity = now_.velocities[k];
    // Rounding must not flip a touch that has neither force nor velocity.
    const double no_force = 0.01 * law_.tolerance * law_.speed;
    const double no_speed = no_force / touches_[k].stiffness;
    if (!grip.closed)
      return velocity.real() < -no_speed ? sliding(law_.friction, -velocity.imag()) : grip;
    if (force.real() < -no_force) return {};
    if (grip.stuck) {
      return std::abs(force.imag()) > law_.friction * force.real() + no_force
                 ? sliding(law_.friction, force.imag()) : grip;
    }
    return grip.drag * velocity.imag() > no_speed ? Grip{true, true} : grip;
  }

  /// Changing every wrong grip at once is fastest, but can go round in circles. Then chance decides
  /// which change, and whether one that slides or closes sticks instead: it may have wedged.
  bool regrip() {
    std::vector<std::size_t> wrong;
    for (std::size_t k = 0; k < touches_.size(); ++k) {
      if (wanted(k) != touches_[k].grip) wrong.push_back(k);
    }
    if (wrong.empty()) {
      fewest_wrong_ = touches_.size() + 1;
      return false;
    }
    futile_ = wrong.size() < fewest_wrong_ ? 0 : futile_ + 1;
    fewest_wrong_ = std::min(fewest_wrong_, wrong.size());
    constexpr int patience = 3;
    const bool by_chance = futile_ > patience;
    const std::size_t certain = wrong[static_cast<std::size_t>(futile_) % wrong.size()];
    for (const std::size_t k : wrong) {
      if (by_chance && k != certain && random_.signed_unit() > 0) continue;
      Grip& grip = touches_[k].grip;
      const bool wedges = by_chance && law_.friction > 0 && !grip.stuck && random_.signed_unit() > 0.5;
      grip = wedges ? Grip{true, true} : wanted(k);
    }
    return true;
  }

  ContactNetwork* network_;
  ContactLaw law_;
  std::vector<Touch> touches_;
  Settlement now_;
  std::size_t fewest_wrong_ = touches_.size() + 1;
  int futile_ = 0;
  Random random_{1};
};

}  // namespace

Settlement settle(ContactNetwork& network, Settlement solved, const ContactLaw& law) {
  return Settler(network, std::move(solved), law).run();
}

}  // namespace peanut
