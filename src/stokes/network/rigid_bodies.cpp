#include "stokes/network/rigid_bodies.hpp"

namespace peanut::stokes {

RigidBodies::RigidBodies(std::size_t disks, std::vector<Members> bodies)
    : bodies_(std::move(bodies)), body_of_(empty() ? 0 : disks, -1), arms_(body_of_.size()) {
  for (int k = 0; k < std::ssize(bodies_); ++k) {
    Complex mean;
    for (const Member& member : bodies_[k])
      mean += member.arm / static_cast<double>(bodies_[k].size());
    for (Member& member : bodies_[k]) {
      member.arm -= mean;
      body_of_[member.disk] = k;
      arms_[member.disk] = member.arm;
    }
  }
}

double RigidBodies::inertia(const Members& body) {
  double sum = 0;
  for (const Member& member : body) sum += length_squared(member.arm) + square(member.radius);
  return sum;
}

void RigidBodies::make_rigid(std::span<RigidMotion> motions) const {
  for (const Members& body : bodies_) {
    const RigidMotion whole = fit(body, [&](const Member& member) { return motions[member.disk]; });
    for (const Member& member : body) motions[member.disk] = motion_at(member, whole);
  }
}

void RigidBodies::spread(const Members& body, const RigidLoad& whole, std::span<RigidLoad> loads) {
  const double turning = whole.angular / inertia(body);
  for (const auto& [disk, arm, radius] : body)
    loads[disk] += {whole.linear / static_cast<double>(body.size()) + unit_i * turning * arm,
                    turning * square(radius)};
}

}  // namespace peanut::stokes
