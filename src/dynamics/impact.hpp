#pragma once

#include "dynamics/course.hpp"

namespace peanut {

/// Two disks reach the contact gap, and the velocities jump.
struct Impact {
  double time;
  Bond pair;
};

/// The first impact until `end` that a step may not pass over, since its jump would move a disk by
/// more than `allowed` within the step.
std::optional<Impact> first_impact(const Course& course, const Neighbourhood& around,
                                   double friction, double end, double allowed);

}  // namespace peanut
