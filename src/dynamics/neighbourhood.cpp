#include "dynamics/neighbourhood.hpp"

#include <algorithm>
#include <limits>

#include "stokes/network/ground.hpp"

namespace peanut {
namespace {

// Beyond the contact gap, in larger radii. The flow tells of a pair long before it has come so far.
constexpr double horizon = 0.3;

/// Of a gap that is worked out from the coordinates.
double rounding_of(const Coordinates& places, const Options& options) {
  double extent = 0;
  for (std::size_t disk = 0; disk < places.disks(); ++disk)
    extent = std::max(extent, length(places.center(disk)));
  if (const auto& box = options.box)
    extent += (box->lx + box->ly) * (1 + std::abs(places.strain()));
  if (const auto* channel = std::get_if<Channel>(&options.walls)) extent += channel->length;
  for (const Wall& wall : walls_of(options.walls)) extent += wall.radius;
  return 16 * std::numeric_limits<double>::epsilon() * extent;
}

}  // namespace

Neighbourhood::Neighbourhood(std::shared_ptr<const detail::Setup> setup, const Loading& loading,
                             const RigidShapes& shapes, Coordinates places, double contact_gap)
    : setup_(std::move(setup)), shapes_(&shapes), places_(std::move(places)) {
  const CircleTree& tree = setup_->geometry.tree();
  const std::optional<Box>& box = setup_->options.box;
  const double least_band = 8 * rounding_of(places_, setup_->options);
  const std::vector<bool>& held = loading.held;
  const double band_share = std::min(1e-4, setup_->options.tolerance);
  for (const Neighbours& near :
       setup_->geometry.arrangement.gaps_within(contact_gap + horizon, false)) {
    const std::array given{tree.original(near.first), tree.original(near.second)};
    const Complex image =
        near.offset * setup_->unit() - places_.center(given[1]) + places_.center(given[0]);
    const std::vector<std::int64_t>& bodies = loading.problem.bodies;
    if (!bodies.empty() && !near.at_wall() && bodies[given[0]] != -1 &&
        bodies[given[0]] == bodies[given[1]] && length(image) < setup_->disks[given[1]].radius)
      continue;
    const double least_gap = contact_gap * tree[near.second].radius * setup_->unit();
    pairs_.push_back({near, given, box ? box->ly * std::round(image.imag() / box->ly) : 0,
                      least_gap, std::max(band_share * least_gap, least_band),
                      (near.first == near.second && !near.at_wall()) ||
                          (held[near.first] && held[near.second])});
    if (near.at_wall())
      pairs_.back().by_wall = -wall_velocity(pairs_.back(), loading.problem.background);
  }
}

// A container turns as a rigid body, whose point of contact is the middle of the gap.
Complex Neighbourhood::wall_velocity(const Pair& pair, const Background& dragged) const {
  const Complex center = setup_->geometry.tree()[pair.near.second].center;
  const Wall& wall = wall_of(pair);
  const Complex inward = wall.normal_near(center);
  const Complex point = wall.nearest(center) + (wall.is_flat() ? 0 : pair.near.gap / 2) * inward;
  return {0, cross(inward, linear_flow(dragged, point * setup_->unit()))};
}

Complex Neighbourhood::shift(const Pair& pair, const Coordinates& change) {
  if (pair.near.at_wall()) return change.center(pair.given[1]);
  return change.center(pair.given[1]) - change.center(pair.given[0]) + pair.rise * change.strain();
}

Complex Neighbourhood::offset(const Pair& pair, const Coordinates& places) const {
  return pair.near.offset * setup_->unit() + (shift(pair, places) - shift(pair, places_));
}

Complex Neighbourhood::normal(const Pair& pair, const Coordinates& places) const {
  if (pair.near.at_wall())
    return wall_of(pair).normal_near(places.center(pair.given[1]) / setup_->unit());
  const Complex apart = offset(pair, places);
  return apart / length(apart);
}

double Neighbourhood::gap(const Pair& pair, const Coordinates& places) const {
  if (const double unit = setup_->unit(); pair.near.at_wall())
    return wall_of(pair).distance(places.center(pair.given[1]) / unit) * unit -
           setup_->disks[pair.given[1]].radius;
  return length(offset(pair, places)) - setup_->disks[pair.given[0]].radius -
         setup_->disks[pair.given[1]].radius;
}

Touch Neighbourhood::touch(const Pair& pair, const Coordinates& places) const {
  // Far above the gap's own resistance, and no more than rounding lets the network hold.
  constexpr double excess = 1e4;
  const Geometry& geometry = setup_->geometry;
  const double stiffness =
      std::max(0.1 * safe_stiffness, std::min(excess * resistance(pair).real(), geometry.stiffest));
  return {{pair.near.first, pair.near.second},
          normal(pair, places),
          {pair.near.at_wall() ? 0 : geometry.radius(pair.near.first) + pair.near.gap / 2,
           geometry.radius(pair.near.second) + pair.near.gap / 2},
          stiffness};
}

Complex Neighbourhood::velocity(const Pair& pair, const Coordinates& rates) const {
  const Touch frame = touch(pair, places_);
  const auto part = [&](int side) {
    const Index disk = pair.given[side];
    return frame.velocity(side, {rates.center(disk) + side * pair.rise * rates.strain(),
                                 rates.angle(disk) * setup_->unit()});
  };
  return part(0) + part(1) + pair.by_wall;
}

Complex Neighbourhood::resistance(const Pair& pair) const {
  const ContactStiffness stiffness = PairFrame(pair.near, setup_->geometry.tree()).stiffness();
  const RigidMotion sliding = stiffness.relaxed({unit_i}, std::numeric_limits<double>::infinity());
  return {stiffness.load({1}).linear.real(), stiffness.load(sliding).linear.imag()};
}

Bond Neighbourhood::bond(const Pair& pair, Grip grip, Complex force) {
  const auto [first, second] = pair.given;
  const Complex normal = pair.near.offset / length(pair.near.offset);
  return {{std::min(first, second), std::max(first, second)},
          first < second ? normal : -normal,
          grip,
          force};
}

std::vector<const Bond*> Neighbourhood::matched(std::span<const Bond> bonds) const {
  const auto disks_of = [](const Bond* one) { return one->disks; };
  std::vector<const Bond*> known;
  std::vector<bool> has_bond(places_.disks());
  for (const Bond& one : bonds) {
    known.push_back(&one);
    has_bond.at(one.disks[0]) = has_bond.at(one.disks[1]) = true;
  }
  std::ranges::stable_sort(known, {}, disks_of);
  std::vector<const Bond*> found(pairs_.size());
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const auto [first, second] = pairs_[k].given;
    if (!has_bond[first] || !has_bond[second]) continue;
    const std::array disks{std::min(first, second), std::max(first, second)};
    for (auto one = std::ranges::lower_bound(known, disks, {}, disks_of);
         one != known.end() && (*one)->disks == disks; ++one) {
      // A step turns a contact by far less than the angle between two images.
      if (dot((*one)->normal, bond(pairs_[k]).normal) > 0.7) found[k] = *one;
    }
  }
  return found;
}

}  // namespace peanut
