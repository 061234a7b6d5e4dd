#pragma once

#include "dynamics/run_state.hpp"

namespace peanut::dynamics {

/// Two particles reach the contact gap, and the velocities jump.
struct Impact {
  double time;
  ContactHistory pair;
};

/// The first impact until `end` that a step may not pass over, since its jump would move a particle
/// by more than `allowed` within the step.
std::optional<Impact> first_impact(const RunState& state, const Configuration& around,
                                   double friction, double end, double allowed);

}  // namespace peanut::dynamics
