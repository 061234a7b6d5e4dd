#include "stokes/motion/configuration.hpp"

#include <limits>

#include "stokes/field/compressed_field.hpp"

namespace peanut::stokes {
namespace {

/// Of a gap that is worked out from the coordinates.
double rounding_of(const Coordinates& places, const Domain& domain) {
  double extent = 0;
  for (std::size_t disk = 0; disk < places.particles(); ++disk)
    extent = std::max(extent, length(center_of(places, disk)));
  return 16 * std::numeric_limits<double>::epsilon() * (extent + domain.extent(places.strain()));
}

/// Between input order and the tree's.
Unknowns reordered(const Unknowns& unknowns, const CircleTree& tree, bool into_tree) {
  if (unknowns.empty()) return {};
  std::vector<Index> sources(tree.leaf_count());
  for (Index k = 0; k < sources.size(); ++k)
    sources[into_tree ? k : tree.original(k)] = into_tree ? tree.original(k) : k;
  return unknowns.reordered(sources);
}

}  // namespace

DiskConfiguration::DiskConfiguration(std::shared_ptr<const Setup> setup, Problem problem,
                                     Coordinates at, const Schedule& schedule, Guess& guess)
    : setup_(std::move(setup)),
      loading_(std::make_shared<const Loading>(*setup_, std::move(problem), true)),
      has_friction_(schedule.friction > 0),
      guess_(&guess) {
  places = std::move(at);
  lone_speed = loading_->lone_speed;
  pressing_speed = loading_->pressing_speed();
  for (const Neighbours& near :
       setup_->arrangement.gaps_within(schedule.contact_gap + accuracy::pair_horizon, false))
    add_pair(near);
  set_contact_gap(schedule.contact_gap, setup_->options.tolerance,
                  rounding_of(places, *setup_->domain));
}

void DiskConfiguration::add_pair(const Neighbours& near) {
  const double unit = setup_->unit();
  const Index first = setup_->tree().original(near.first);
  const Index second = setup_->tree().original(near.second);
  const Complex image = near.offset * unit - center_of(places, second) + center_of(places, first);
  const double radius = setup_->disks[second].radius;
  const std::vector<std::int64_t>& bodies = loading_->problem.bodies;
  if (!bodies.empty() && !near.at_wall() && bodies[first] != -1 &&
      bodies[first] == bodies[second] && length(image) < radius)
    return;

  const std::optional<Box>& box = setup_->options.box;
  Pair& pair = near_.emplace_back(
      Pair{near, {first, second}, box ? box->ly * std::round(image.imag() / box->ly) : 0});
  if (near.at_wall()) pair.by_wall = -sliding_of_wall(pair);
  const Complex direction = (first < second ? 1.0 : -1.0) * (near.offset / length(near.offset));
  const std::vector<bool>& held = loading_->held;
  pairs.push_back(
      {{{std::min(first, second), std::max(first, second)}, {direction.real(), direction.imag()}},
       near.gap * unit,
       radius,
       (first == second && !near.at_wall()) || (held[near.first] && held[near.second])});
}

// A container turns as a rigid body, whose point of contact is the middle of the gap.
Complex DiskConfiguration::sliding_of_wall(const Pair& pair) const {
  const Complex center = setup_->tree()[pair.second].center;
  const Wall& wall = wall_of(pair);
  const Complex inward = wall.normal_near(center);
  const Complex point = wall.nearest(center) + (wall.is_flat() ? 0 : pair.gap / 2) * inward;
  return {0, cross(inward, linear_flow(loading_->problem.background, point * setup_->unit()))};
}

Complex DiskConfiguration::shift(const Pair& pair, const Coordinates& change) {
  if (pair.at_wall()) return center_of(change, pair.given[1]);
  return center_of(change, pair.given[1]) - center_of(change, pair.given[0]) +
         pair.rise * change.strain();
}

Complex DiskConfiguration::offset(const Pair& pair, const Coordinates& at) const {
  return pair.offset * setup_->unit() + (shift(pair, at) - shift(pair, places));
}

double DiskConfiguration::gap(std::size_t pair, const Coordinates& at) const {
  const Pair& near = near_[pair];
  const double unit = setup_->unit();
  const auto radius = [&](int side) { return setup_->disks[near.given[side]].radius; };
  return near.at_wall()
             ? wall_of(near).distance(center_of(at, near.given[1]) / unit) * unit - radius(1)
             : length(offset(near, at)) - radius(0) - radius(1);
}

double DiskConfiguration::opening(std::size_t pair, const Coordinates& change) const {
  return dot(shift(near_[pair], change), near_[pair].offset) / length(near_[pair].offset);
}

double DiskConfiguration::contact_opening(std::size_t contact, const Coordinates& change) const {
  const Dashpot& one = network_->dashpots()[contact];
  return dot(shift(near_[one.pair], change), one.normal);
}

Dashpot DiskConfiguration::dashpot(const dynamics::ContactElement& element,
                                   const Coordinates& at) const {
  const Pair& pair = near_[element.pair];
  const double unit = setup_->unit();
  Dashpot one{element, pair};
  if (pair.at_wall()) {
    one.normal = wall_of(pair).normal_near(center_of(at, pair.given[1]) / unit);
  } else {
    one.normal = offset(pair, at);
    one.normal /= length(one.normal);
  }
  for (int side = pair.first_side(); side < 2; ++side)
    one.arms[side] = setup_->radius(pair.disk(side)) + pair.gap / 2;

  const Problem& problem = loading_->problem;
  const auto held_motion = [&](Index disk) {
    if (!loading_->held[disk] || problem.motions.empty()) return RigidMotion{};
    const Motion& motion = problem.motions[setup_->tree().original(disk)];
    return RigidMotion{to_complex(motion.velocity), motion.angular_velocity * unit};
  };
  one.imposed = pair.by_wall + one.velocity(1, {problem.background.gradient.xy * pair.rise}) +
                one.velocity(held_motion);
  return one;
}

Complex DiskConfiguration::velocity(std::size_t pair, const Coordinates& rates) const {
  const Pair& near = near_[pair];
  const Dashpot frame = dashpot({pair}, places);
  const auto part = [&](int side) {
    const Index disk = near.given[side];
    return frame.velocity(side, {center_of(rates, disk) + side * near.rise * rates.strain(),
                                 angle_of(rates, disk) * setup_->unit()});
  };
  return part(0) + part(1) + near.by_wall;
}

Complex DiskConfiguration::resistance(std::size_t pair) const {
  const GapStiffness stiffness = PairFrame(near_[pair], setup_->tree()).stiffness();
  const RigidMotion sliding = stiffness.relaxed({unit_i}, std::numeric_limits<double>::infinity());
  return {stiffness.load({1}).linear.real(), stiffness.load(sliding).linear.imag()};
}

dynamics::ContactElement DiskConfiguration::element(std::size_t pair) const {
  return {pair,
          std::max(0.1 * accuracy::safe_stiffness,
                   std::min(speed::dashpot_excess * resistance(pair).real(), setup_->stiffest))};
}

void DiskConfiguration::set_contacts_at(std::span<const dynamics::ContactElement> contacts,
                                        const Coordinates& at) {
  if (!network_) {
    network_ = std::make_shared<LubricationNetwork>(*setup_, loading_->held, loading_->bodies);
    require_memory((has_friction_ ? 2 : 1) * network_->bytes(), "the network of the contacts");
  }
  std::vector<Dashpot> dashpots(contacts.size());
  for (std::size_t k = 0; k < contacts.size(); ++k) dashpots[k] = dashpot(contacts[k], at);
  network_->set_dashpots(std::move(dashpots));
}

dynamics::ContactSolution DiskConfiguration::respond(std::vector<Complex> forces) const {
  const std::span<const Dashpot> dashpots = network_->dashpots();
  std::vector<RigidLoad> loads(setup_->size());
  for (std::size_t k = 0; k < dashpots.size(); ++k) dashpots[k].add_loads(forces[k], loads);
  const std::vector<RigidMotion> motions = network_->relax(loads);
  dynamics::ContactSolution answer{std::move(forces), {}, places.zeros()};
  for (const Dashpot& one : dashpots) answer.velocities.push_back(one.velocity_in(motions));
  for (Index disk = 0; disk < motions.size(); ++disk)
    move_disk(answer.shifts, setup_->tree().original(disk), motions[disk].linear,
              motions[disk].angular / setup_->unit());
  return answer;
}

dynamics::Motions DiskConfiguration::motions_of(const Outcome& outcome) const {
  dynamics::Motions motions{places.zeros(), {outcome.contact_forces, {}}};
  for (Index disk = 0; disk < setup_->size(); ++disk) {
    const auto [velocity, spin] = loading_->motion_in(outcome, disk);
    move_disk(motions.rates, setup_->tree().original(disk), to_complex(velocity), spin);
  }
  motions.rates.strain() = setup_->domain->shear_rate(loading_->problem.background);
  for (const Dashpot& one : network_ ? network_->dashpots() : std::span<const Dashpot>())
    motions.contacts.velocities.push_back(one.velocity_in(outcome.motions) + one.imposed);
  return motions;
}

dynamics::Motions DiskConfiguration::solve(double tolerance, dynamics::Aim aim, WarmStart& warm) {
  Unknowns start = reordered(guess_->unknowns, setup_->tree(), true);
  // A guess for a much stronger or weaker drive is worth only its shape.
  const double earlier = std::exchange(guess_->speed, lone_speed);
  if (!(std::abs(lone_speed - earlier) < earlier / 2)) {
    for (double& value : start.flat()) value *= earlier > 0 ? lone_speed / earlier : 0;
  }
  const Goal goal{tolerance,
                  aim == dynamics::Aim::step ? Goal::Results::motions : Goal::Results::all};
  solved_.reset();
  Solved& solved =
      solved_.emplace(System(*setup_, *loading_, goal, std::move(start), network_).solve(warm));
  guess_->unknowns =
      reordered(as_guess(*loading_, solved.state, solved.outcome), setup_->tree(), false);

  dynamics::Motions motions = motions_of(solved.outcome);
  motions.report = std::move(solved.report);
  motions.is_on_target = solved.is_on_target;
  return motions;
}

dynamics::Motions DiskConfiguration::solve_surrogate() const {
  return motions_of(solve_network(*loading_, *network_));
}

std::shared_ptr<const Field> DiskConfiguration::take_field(const Coordinates& shifts) {
  Solved solved = std::exchange(solved_, std::nullopt).value();
  for (Index disk = 0; disk < setup_->size() && !solved.outcome.contact_forces.empty(); ++disk) {
    const Index given = setup_->tree().original(disk);
    solved.outcome.motions[disk] +=
        {center_of(shifts, given), angle_of(shifts, given) * setup_->unit()};
  }
  return std::make_shared<CompressedField>(setup_, loading_, std::move(solved));
}

void DiskConfiguration::describe(const dynamics::ContactSet& contacts, Frame& frame) const {
  const double unit = setup_->unit();
  const std::optional<Box>& box = setup_->options.box;
  const double per_area = unit / (box ? box->lx * box->ly : 1);
  const auto add = [&](Load& sum, const RigidLoad& load) {
    sum = {to_vec(to_complex(sum.force) + load.linear), sum.torque + load.angular * unit};
  };

  frame.contact_loads.resize(setup_->size());
  Complex stress;
  for (std::size_t k = 0; k < contacts.elements.size(); ++k) {
    const Complex force = setup_->options.viscosity * contacts.solution.forces[k];
    if (force == 0.0) continue;
    const Dashpot one = dashpot(contacts.elements[k], places);
    const Pair& pair = near_[one.pair];
    const auto& [disks, direction] = pairs[one.pair].id;
    frame.contacts.push_back({disks[0],
                              disks[1],
                              {direction[0], direction[1]},
                              pairs[one.pair].gap,
                              force.real(),
                              force.imag(),
                              one.status.stuck ? 0 : contacts.solution.velocities[k].imag(),
                              one.status.stuck,
                              pair.wall});
    if (pair.at_wall()) setup_->domain->add_contact(*setup_, pair, -force * one.normal, frame);
    stress += per_area * one.stresslet(force);
    frame.contact_pressure += per_area * (one.arms[0] + one.arms[1]) / 2 * force.real();
    for (int side = 0; side < 2; ++side) {
      if (loading_->held[pair.disk(side)]) continue;
      add(frame.contact_loads[pair.given[side]], one.load_on(side, force));
      // The load of a body's disk has it already, as if it came from the rest of the body.
      const bool is_joined = loading_->bodies.binds(pair.disk(side));
      add((is_joined ? frame.solution.joint_loads : frame.solution.loads)[pair.given[side]],
          one.load_on(side, is_joined ? -force : force));
    }
  }
  frame.solution.bodies = sum_bodies(loading_->shapes, frame.solution, {});
  frame.contact_stress = {stress.real(), stress.imag()};
  std::ranges::stable_sort(frame.contacts, {},
                           [](const Contact& c) { return std::pair(c.first, c.second); });
}

}  // namespace peanut::stokes
