#pragma once

#include "dynamics/instant.hpp"
#include "dynamics/integrator.hpp"
#include "dynamics/surrogate.hpp"

namespace peanut::dynamics {

/// All that the stepper knows at the end of its last step.
struct RunState {
  Integrator integrator;
  Calibration calibration;
  Surrogate surrogate;
  std::vector<ContactHistory> contacts;
};

/// As the numbers of Snapshot::history, for a `frame` with those `rates`.
std::vector<double> saved(RunState state, const Moment& frame, const Coordinates& rates);
/// Nothing if there are no such numbers, or they or the frame have been changed since.
std::optional<RunState> restored(std::span<const double> history, const Moment& frame);
/// Whether they were saved for a problem with these rates.
bool has_rates(std::span<const double> history, const Coordinates& rates);

}  // namespace peanut::dynamics
