#include "stokes/network/joints.hpp"

namespace peanut {

Joints::Joints(std::size_t disks, std::vector<Members> bodies)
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

double Joints::inertia(const Members& body) {
  double sum = 0;
  for (const Member& member : body) sum += length_squared(member.arm) + square(member.radius);
  return sum;
}

void Joints::spread(const Members& body, const RigidLoad& whole, std::span<RigidLoad> loads) {
  const double turning = whole.angular / inertia(body);
  for (const auto& [disk, arm, radius] : body)
    loads[disk] += {whole.linear / static_cast<double>(body.size()) + unit_i * turning * arm,
                    turning * square(radius)};
}

}  // namespace peanut
