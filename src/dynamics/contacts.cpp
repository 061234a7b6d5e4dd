#include "dynamics/contacts.hpp"

#include <algorithm>

#include "dynamics/model.hpp"
#include "runtime/memory.hpp"

namespace peanut {
namespace {

/// `force` acts on the wall, at the middle of the gap.
void add_to_wall(Frame& frame, const detail::Setup& setup, const Neighbours& pair, Complex force) {
  if (const auto* channel = std::get_if<Channel>(&setup.options.walls))
    frame.contact_wall_stress[pair.wall] += force.real() / channel->length;
  const Wall& wall = setup.geometry.arrangement.walls[pair.wall];
  if (wall.is_flat()) return;
  const Complex inward = pair.offset / length(pair.offset);
  frame.contact_container_torque +=
      (wall.radius - pair.gap / 2) * setup.unit() * cross(force, inward);
}

}  // namespace

Contacts::Contacts(Neighbourhood around, std::shared_ptr<const Loading> loading, double friction,
                   const Foresight& foresight)
    : around_(std::move(around)), loading_(std::move(loading)), friction_(friction) {
  const std::vector<const Bond*> bonds = around_.matched(foresight.bonds);
  const std::vector<const Bond*> arriving =
      around_.matched({foresight.arriving, foresight.arriving != nullptr ? 1U : 0U});
  for (std::size_t k = 0; k < bonds.size(); ++k) {
    const Neighbourhood::Pair& pair = around_.pairs()[k];
    const double band = bonds[k] != nullptr
                            ? std::max(pair.band, Neighbourhood::loosest_band * pair.least_gap)
                            : pair.band;
    if (pair.least_gap == 0 || pair.is_fixed || arriving[k] != nullptr ||
        around_.clearance(pair, around_.places()) > band)
      continue;
    Touch touch = around_.touch(pair, around_.places());
    touch.imposed = imposed_on(pair);
    touch.grip = bonds[k] != nullptr ? bonds[k]->grip : first_grip(pair, foresight.rates);
    touch.rest_force = bonds[k] != nullptr ? bonds[k]->force : 0;
    pairs_.push_back(pair);
    touches_.push_back(touch);
  }
  if (!empty()) network_with(touches_);
}

// As if the pair were alone.
Grip Contacts::first_grip(const Neighbourhood::Pair& pair, const Coordinates* rates) const {
  if (rates == nullptr) return {};
  const Complex velocity = around_.velocity(pair, *rates);
  const Complex resistance = around_.resistance(pair);
  if (velocity.real() >= 0) return {};
  const bool sticks = -friction_ * resistance.real() * velocity.real() >
                      resistance.imag() * std::abs(velocity.imag());
  return sticks ? Grip{true, true} : sliding(friction_, -velocity.imag());
}

Complex Contacts::imposed_on(const Neighbourhood::Pair& pair) const {
  const Problem& problem = loading_->problem;
  const detail::Setup& setup = around_.setup();
  const Touch touch = around_.touch(pair, around_.places());
  return pair.by_wall + touch.velocity(1, {problem.background.gradient.xy * pair.rise}) +
         touch.velocity([&](Index disk) {
           if (!loading_->held[disk] || problem.motions.empty()) return RigidMotion{};
           const Motion& motion = problem.motions[setup.geometry.tree().original(disk)];
           return RigidMotion{to_complex(motion.velocity), motion.angular_velocity * setup.unit()};
         });
}

const ContactNetwork& Contacts::network_with(std::vector<Touch> touches) {
  if (!network_) {
    network_ = std::make_shared<ContactNetwork>(around_.setup().geometry, loading_->held,
                                                loading_->joints);
    require_memory((friction_ > 0 ? 2 : 1) * network_->bytes(), "the network of the contacts");
  }
  network_->set_touches(std::move(touches));
  return *network_;
}

double Contacts::settle(Outcome& outcome, double tolerance) {
  if (empty()) return 0;
  Settlement solved{outcome.touches, {}};
  for (const Touch& touch : touches_)
    solved.velocities.push_back(touch.velocity_in(outcome.motions) + touch.imposed);
  settled_ = peanut::settle(*network_, std::move(solved),
                            {friction_, tolerance, loading_->pressing_speed()});
  touches_.assign(network_->touches().begin(), network_->touches().end());
  double largest = 0;
  for (std::size_t disk = 0; disk < outcome.motions.size(); ++disk) {
    const RigidMotion& shift = settled_.shifts[disk];
    outcome.motions[disk] += shift;
    largest = std::max({largest, length(shift.linear),
                        std::abs(shift.angular) * around_.setup().geometry.radius(disk)});
  }
  return largest;
}

Outcome Contacts::solve_by_network(double tolerance) {
  Outcome outcome = solve_network(around_.setup().geometry, *loading_, network_with(touches_));
  settle(outcome, tolerance);
  return outcome;
}

std::vector<Bond> Contacts::bonds() const {
  std::vector<Bond> result;
  for (std::size_t k = 0; k < touches_.size(); ++k) {
    if (settled_.forces[k] != 0.0)
      result.push_back(Neighbourhood::bond(pairs_[k], touches_[k].grip, settled_.forces[k]));
  }
  return result;
}

void Contacts::describe(Frame& frame) const {
  const detail::Setup& setup = around_.setup();
  const std::optional<Box>& box = setup.options.box;
  const double per_area = setup.unit() / (box ? box->lx * box->ly : 1);
  const auto add = [&](Load& sum, const RigidLoad& load) {
    sum = {to_vec(to_complex(sum.force) + load.linear), sum.torque + load.angular * setup.unit()};
  };
  frame.contact_loads.resize(setup.disks.size());
  Complex stress;
  for (std::size_t k = 0; k < touches_.size(); ++k) {
    const Touch& touch = touches_[k];
    const Complex force = setup.options.viscosity * settled_.forces[k];
    if (force == 0.0) continue;
    const Bond bond = Neighbourhood::bond(pairs_[k]);
    frame.contacts.push_back({bond.disks[0], bond.disks[1], to_vec(bond.normal),
                              pairs_[k].near.gap * setup.unit(), force.real(), force.imag(),
                              touch.grip.stuck ? 0 : settled_.velocities[k].imag(),
                              touch.grip.stuck, pairs_[k].near.wall});
    if (touch.at_wall()) add_to_wall(frame, setup, pairs_[k].near, -force * touch.normal);
    stress += per_area * touch.stresslet(force);
    frame.contact_pressure += per_area * (touch.arms[0] + touch.arms[1]) / 2 * force.real();
    for (int side = 0; side < 2; ++side) {
      if (loading_->held[touch.disks[side]]) continue;
      add(frame.contact_loads[pairs_[k].given[side]], touch.load_on(side, force));
      // The load of a body's disk has it already, as if it came from the joints.
      const bool is_joined = loading_->joints.binds(touch.disks[side]);
      add((is_joined ? frame.solution.joint_loads : frame.solution.loads)[pairs_[k].given[side]],
          touch.load_on(side, is_joined ? -force : force));
    }
  }
  frame.solution.bodies = sum_bodies(loading_->bodies, frame.solution, {});
  frame.contact_stress = {stress.real(), stress.imag()};
  std::ranges::stable_sort(frame.contacts, {},
                           [](const Contact& c) { return std::pair(c.first, c.second); });
}

}  // namespace peanut
