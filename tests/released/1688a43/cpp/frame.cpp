// A frame unpacks into the twelve members that it had at commit 1688a43.
#include <peanut/simulate.hpp>

double contact_torque_of(const peanut::Frame& frame) {
  const auto& [snapshot, solution, steps, solves, converged, loads, contacts, stress, pressure,
               shear_rate, wall_stress, container_torque] = frame;
  return container_torque;
}
