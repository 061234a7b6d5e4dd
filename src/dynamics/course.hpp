#pragma once

#include "dynamics/adams.hpp"
#include "dynamics/instant.hpp"
#include "dynamics/stand_in.hpp"

namespace peanut {

/// All that the stepper knows at the end of its last step.
struct Course {
  [[nodiscard]] double time() const { return adams.times[0]; }

  Coordinates places;
  Adams adams;
  int order = 1;
  double next_step = 0;
  /// Steps that have failed since the last that did not.
  int failures = 0;
  Trust trust;
  StandIn stand_in;
  /// At the end of the step.
  std::vector<Bond> bonds;
};

/// Gives a frame's snapshot its history. `rates` are those of the frame.
void store(const Course& course, const Coordinates& rates, Snapshot& snapshot);

/// Nothing if the snapshot has no history, or has been changed since.
std::optional<Course> restored(const Snapshot& snapshot);
/// Whether a snapshot with a history was made for a problem with these rates.
bool has_rates(const Snapshot& snapshot, const Coordinates& rates);

}  // namespace peanut
