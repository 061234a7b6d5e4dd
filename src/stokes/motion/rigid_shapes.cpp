#include "stokes/motion/rigid_shapes.hpp"

#include "stokes/problem/loading.hpp"

namespace peanut::stokes {

RigidShapes::RigidShapes(Snapshot& start, const Problem& problem, const Options& options)
    : angles_(start.angles) {
  if (problem.bodies.empty()) return;
  const Geometry geometry(start.disks, options, Geometry::Use::network);
  const Loading loading(geometry, {.motions = problem.motions,
                                   .held = problem.held,
                                   .background = {problem.background.gradient},
                                   .bodies = problem.bodies});
  for (const Disk& disk : start.disks) areas_.push_back(square(disk.radius));
  for (const BodyShape& body : loading.shapes) {
    if (body.members.size() == 1) continue;
    bodies_.push_back(body);
    const bool is_driven =
        !problem.motions.empty() && !problem.held.empty() && problem.held[body.members[0].disk];
    motions_.push_back(
        is_driven ? std::optional(body_motion(body, problem.motions, problem.background.gradient))
                  : std::nullopt);
    for (const auto& [disk, arm, shift] : body.members)
      start.disks[disk].center = to_vec(to_complex(start.disks[disk].center) - shift);
  }
}

void RigidShapes::restore(Coordinates& places) const {
  for (const BodyShape& body : bodies_) {
    const Index first = body.members[0].disk;
    const double turn = angle_of(places, first) - angles_[first];
    Complex center;
    double area = 0;
    for (const BodyShape::Member& member : body.members) {
      center += areas_[member.disk] * center_of(places, member.disk);
      area += areas_[member.disk];
    }
    for (const auto& [disk, arm, shift] : body.members)
      move_disk(places, disk, center / area + arm * std::polar(1.0, turn) - center_of(places, disk),
                angles_[disk] + turn - angle_of(places, disk));
  }
}

void RigidShapes::turn_held(const Snapshot& snapshot, std::vector<Motion>& motions) const {
  for (std::size_t k = 0; k < bodies_.size(); ++k) {
    const std::optional<Motion>& whole = motions_[k];
    if (!whole) continue;
    const Index first = bodies_[k].members[0].disk;
    const Complex spin =
        unit_i * whole->angular_velocity * std::polar(1.0, snapshot.angles[first] - angles_[first]);
    for (const auto& [disk, arm, shift] : bodies_[k].members)
      motions[disk] = {to_vec(to_complex(whole->velocity) + spin * arm), whole->angular_velocity};
  }
}

}  // namespace peanut::stokes
