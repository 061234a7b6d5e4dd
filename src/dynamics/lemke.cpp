#include "dynamics/lemke.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "runtime/interrupt.hpp"

namespace peanut::dynamics {
namespace {

/// One of the two bounds of a contact's status.
struct Bound {
  std::size_t contact = 0;
  int which = 0;
  bool operator==(const Bound&) const = default;
};

/// How far a force and a slack are within each bound. Linear in both.
std::array<double, 2> margins(const ContactStatus& status, ContactVector force, ContactVector slack,
                              double friction) {
  if (!status.closed) return {slack.real(), 0};
  if (!status.stuck) return {force.real(), -status.friction_ratio * slack.imag()};
  return {friction * force.real() - force.imag(), friction * force.real() + force.imag()};
}

/// Changes the status to that beyond a bound, and returns which of the new one's bounds that is.
int cross(ContactStatus& status, int which, ContactVector slack, double friction) {
  const ContactStatus before = status;
  if (before.stuck) {
    status = sliding(friction, which == 0 ? 1 : -1);
    return 1;
  }
  if (which == 1) {
    status = {true, true};
    return before.friction_ratio > 0 ? 0 : 1;
  }
  status = before.closed ? ContactStatus{} : sliding(friction, -slack.imag());
  return 0;
}

}  // namespace

bool lemke(ActiveSet& state, const std::vector<bool>& covered, double friction) {
  const std::size_t count = covered.size();
  // Unequal, so that no two contacts of a lattice close at once.
  std::vector<double> pulls(count);
  double pull = 0;
  for (std::size_t k = 0; k < count; ++k) {
    if (!covered[k]) continue;
    pulls[k] = 1.5 + std::sin(static_cast<double>(k)) / 2;
    pull = std::max(pull, -2 * state.slack(k).real() / pulls[k]);
  }
  Bound entered{count};
  for (std::size_t turn = 0; turn < 200 + 20 * count; ++turn) {
    allow_interrupt();
    std::vector<ContactVector> forces(count);
    for (std::size_t k = 0; k < count; ++k) forces[k] = state.contacts[k].force_for(-pulls[k]);
    const ContactSolution rate = state.response(std::move(forces));
    const auto slopes = [&](std::size_t k) {
      const ContactElement& contact = state.contacts[k];
      return margins(contact.status, rate.forces[k],
                     pulls[k] + rate.velocities[k] + rate.forces[k] / contact.stiffness, friction);
    };
    const double sign =
        entered.contact < count && slopes(entered.contact)[entered.which] > 0 ? 1 : -1;
    double step = sign < 0 ? pull : std::numeric_limits<double>::infinity();
    Bound next{count};
    for (std::size_t k = 0; k < count; ++k) {
      const auto margin = margins(state.contacts[k].status, state.now.forces[k],
                                  state.slack(k) + pull * pulls[k], friction);
      for (int which = 0; which < 2; ++which) {
        const double loss = -sign * slopes(k)[which];
        if (!(loss > 0) || Bound{k, which} == entered || !(margin[which] < step * loss)) continue;
        step = std::max(0.0, margin[which]) / loss;
        next = {k, which};
      }
    }
    if (!std::isfinite(step)) return false;
    state.add(rate, sign * step);
    pull += sign * step;
    if (next.contact == count) return true;
    entered = {next.contact, cross(state.contacts[next.contact].status, next.which,
                                   state.slack(next.contact), friction)};
    state.update();
  }
  return false;
}

}  // namespace peanut::dynamics
