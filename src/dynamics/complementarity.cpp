#include "dynamics/complementarity.hpp"

#include <algorithm>

#include "dynamics/lemke.hpp"
#include "dynamics/tuning.hpp"
#include "runtime/interrupt.hpp"

namespace peanut::dynamics {
namespace {

/// Finds the statuses for given rest forces, which then follow the true ones.
class ContactSolver {
 public:
  ContactSolver(const ActiveSet& state, const ContactLaw& law) : law_(law), state_(state) {}

  Ending run() {
    const Ending ending = iterate();
    for (std::size_t k = 0; k < count(); ++k) {
      ContactVector& force = state_.now.forces[k];
      const double pressure = std::max(0.0, force.real());
      force = {pressure,
               std::clamp(force.imag(), -law_.friction * pressure, law_.friction * pressure)};
      state_.contacts[k].rest_force = force;
    }
    state_.update();
    return ending;
  }

 private:
  [[nodiscard]] std::size_t count() const { return state_.contacts.size(); }

  Ending iterate() {
    constexpr int most_rests = 300;
    std::vector<double> creeps;
    for (bool is_still = false; creeps.size() < most_rests;) {
      if (!wrong(std::vector<bool>(count())).empty()) {
        if (!find_statuses()) break;
        is_still = false;
      }
      creeps.push_back(creep());
      if (is_still && creeps.back() <= accuracy::contact_creep * law_.tolerance * law_.speed)
        return Ending::solved;
      // However hard the contacts push, they go on yielding.
      const std::size_t window = accuracy::jam_window;
      if (creeps.size() > window && creeps.back() > 1e-6 * law_.speed &&
          creeps.back() > accuracy::jam_share * creeps[creeps.size() - 1 - window])
        return Ending::jammed;
      for (std::size_t k = 0; k < count(); ++k)
        state_.contacts[k].rest_force = state_.now.forces[k];
      is_still = state_.enforce() <= accuracy::still_force * law_.tolerance * largest_force();
    }
    return Ending::unsolved;
  }

  [[nodiscard]] double creep() const {
    double largest = 0;
    for (std::size_t k = 0; k < count(); ++k)
      largest = std::max(largest,
                         length(state_.contacts[k].status.constrained(state_.now.velocities[k])));
    return largest;
  }

  [[nodiscard]] double largest_force() const {
    double largest = 4 * pi * law_.speed;
    for (const ContactVector force : state_.now.forces) largest = std::max(largest, length(force));
    return largest;
  }

  /// The status that a contact's force and slack call for.
  [[nodiscard]] ContactStatus wanted(std::size_t k) const {
    const ContactStatus status = state_.contacts[k].status;
    const ContactVector force = state_.now.forces[k];
    const ContactVector slack = state_.slack(k);
    // Rounding must not flip a contact that has neither force nor velocity.
    const double no_force = accuracy::no_force * law_.tolerance * law_.speed;
    const double no_speed = no_force / state_.contacts[k].stiffness;
    if (!status.closed)
      return slack.real() < -no_speed ? sliding(law_.friction, -slack.imag()) : status;
    if (force.real() < -no_force) return {};
    if (status.stuck) {
      return std::abs(force.imag()) > law_.friction * force.real() + no_force
                 ? sliding(law_.friction, force.imag())
                 : status;
    }
    return status.friction_ratio * slack.imag() > no_speed ? ContactStatus{true, true} : status;
  }

  [[nodiscard]] std::vector<std::size_t> wrong(const std::vector<bool>& covered) const {
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < count(); ++k) {
      if (!covered[k] && wanted(k) != state_.contacts[k].status) found.push_back(k);
    }
    return found;
  }

  /// Changing every wrong status at once is fastest, but can go round in circles. The contacts that
  /// do are left to Lemke's method.
  void pivot_in_blocks(std::vector<bool>& covered) {
    std::size_t fewest = count() + 1;
    int futile = 0;
    for (auto faults = wrong(covered); !faults.empty(); faults = wrong(covered)) {
      allow_interrupt();
      futile = faults.size() < fewest ? 0 : futile + 1;
      fewest = std::min(fewest, faults.size());
      for (const std::size_t k : faults) {
        covered[k] = futile > speed::patience;
        state_.contacts[k].status = covered[k] ? ContactStatus{} : wanted(k);
      }
      if (futile > speed::patience) fewest = count() + 1;
      state_.update();
      state_.enforce();
    }
  }

  bool find_statuses() {
    std::vector<bool> covered(count());
    pivot_in_blocks(covered);
    if (std::ranges::count(covered, true) == 0 || lemke(state_, covered, law_.friction))
      return true;
    for (ContactElement& contact : state_.contacts) contact.status = {};
    state_.update();
    state_.enforce();
    return lemke(state_, std::vector<bool>(count(), true), law_.friction);
  }

  ContactLaw law_;
  ActiveSet state_;
};

}  // namespace

Ending solve_contacts(Compliance& compliance, std::vector<ContactElement>& contacts,
                      ContactSolution& solution, const ContactLaw& law) {
  return ContactSolver({compliance, contacts, solution}, law).run();
}

}  // namespace peanut::dynamics
