#include "dynamics/contacts.hpp"

#include <algorithm>
#include <utility>

namespace peanut {
namespace {

// Aiming a little wide leaves room for the error of a step.
constexpr double aim = 1.01;
// Beyond the contact gap, in larger radii: no pair closes this fast.
constexpr double horizon = 0.3;

}  // namespace

Contacts::Contacts(const detail::Setup& setup, const std::vector<bool>& held, double gap,
                   double time, const Forces& earlier)
    : setup_(&setup) {
  if (gap == 0) return;
  const CircleTree& tree = setup.geometry.tree();
  for (const Neighbours& pair :
       setup.geometry.arrangement.pairs_within(aim * gap + horizon, false)) {
    const std::pair given(tree.original(pair.first), tree.original(pair.second));
    const bool both_held = !held.empty() && held[given.first] && held[given.second];
    if (pair.first == pair.second || both_held) continue;
    const Complex apart =
        to_complex(setup.disks[given.second].center) - to_complex(setup.disks[given.first].center);
    const auto known = earlier.find(std::minmax(given.first, given.second));
    contacts_.push_back(
        {pair, given, pair.offset / length(pair.offset), pair.offset * setup.unit() - apart,
         setup.options.viscosity * PairFrame(pair, tree).stiffness().load({1}).linear.real(),
         (aim * gap * tree[pair.second].radius - pair.gap) * setup.unit() / time,
         known == earlier.end() ? 0 : known->second});
  }
}

void Contacts::add_forces(std::vector<Load>& loads) const {
  for (const Contact& contact : contacts_) {
    Vec2& first = loads[contact.given.first].force;
    Vec2& second = loads[contact.given.second].force;
    first = to_vec(to_complex(first) - contact.force * contact.normal);
    second = to_vec(to_complex(second) + contact.force * contact.normal);
  }
}

void Contacts::add_to(Outcome& outcome) const {
  for (const Contact& contact : contacts_) {
    const Complex half =
        -contact.force / setup_->options.viscosity * contact.pair.offset * contact.normal / 4.0;
    outcome.stresslets[contact.pair.first] += half;
    outcome.stresslets[contact.pair.second] += half;
  }
}

// Projected gradient steps on a convex problem, scaled by each pair's own resistance, which
// lubrication makes nearly exact. Barzilai and Borwein's step length covers wider contact gaps.
bool Contacts::settle(std::span<const Motion> motions, const Gradient& gradient,
                      double speed_tolerance) {
  double worst = 0;
  double moved = 0;
  double curvature = 0;
  for (Contact& contact : contacts_) {
    const Complex relative = to_complex(motions[contact.given.second].velocity) -
                             to_complex(motions[contact.given.first].velocity) +
                             gradient.xy * contact.image.imag();
    const double excess = dot(relative, contact.normal) - contact.least_speed;
    worst = std::max(worst, std::abs(std::min(excess, contact.force / contact.resistance)));
    const double step = contact.force - std::exchange(contact.last_force, contact.force);
    moved += step * step / contact.resistance;
    curvature += step * (excess - std::exchange(contact.last_excess, excess));
  }
  if (worst <= speed_tolerance) return true;
  const double stride =
      has_history_ && curvature > 0 ? std::clamp(moved / curvature, 0.2, 30.0) : 1;
  has_history_ = true;
  for (Contact& contact : contacts_) {
    contact.force =
        std::max(0.0, contact.force - stride * contact.resistance * contact.last_excess);
  }
  return false;
}

Contacts::Forces Contacts::forces() const {
  Forces forces;
  for (const Contact& contact : contacts_) {
    if (contact.force > 0)
      forces[std::minmax(contact.given.first, contact.given.second)] = contact.force;
  }
  return forces;
}

}  // namespace peanut
