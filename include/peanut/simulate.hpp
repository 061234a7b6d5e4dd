#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "peanut/errors.hpp"
#include "peanut/suspension.hpp"

namespace peanut {

/// All that a run needs to go on from one of its frames.
struct Snapshot {
  double time = 0;
  /// Never wrapped into a periodic cell, so that paths stay continuous.
  std::vector<Disk> disks{};
  /// Each starts at its squirmer's angle, or at zero.
  std::vector<double> angles{};
  /// The cell as the shear has carried it, with the tilt kept within half an edge.
  std::optional<Box> box{};
  double next_step = 0;
  /// Has no effect, and stays for the programs that name it.
  double contact_time = 0;
  /// The integral of the shear rate.
  double strain = 0;
  /// The stepper's own record. It is passed over if the rest, or the problem, has been changed.
  std::vector<double> history{};
};

/// A pair at the contact gap that carries a force.
struct Contact {
  /// By input position, the lower first.
  std::size_t first = 0;
  std::size_t second = 0;
  /// From the first to the second, or to its periodic image. The tangent is this turned left.
  Vec2 normal{};
  double gap = 0;
  /// On the second disk, along the normal and the tangent, at the middle of the gap.
  double normal_force = 0;
  double friction_force = 0;
  /// The second disk's velocity along the tangent, less the first's, at that point.
  double slip = 0;
  bool stuck = false;
  /// From 0 if the second is a wall, where 1 is a channel's upper one. `second` then repeats
  /// `first`.
  int wall = -1;
};

struct Frame {
  Snapshot snapshot;
  /// At that instant. Loads and stresslets include the contact forces.
  Solution solution;
  /// Since the previous frame.
  int steps = 0;
  int solves = 0;
  /// Whether this solve and every step since the previous frame met the tolerance. If not, the
  /// solution's notes say what missed.
  bool converged = true;
  /// The contacts' part of each free disk's load. Empty without a contact gap.
  std::vector<Load> contact_loads{};
  std::vector<Contact> contacts{};
  /// The contacts' part of the bulk stress, and their pressure. Without a cell, times the area.
  Stress contact_stress{};
  double contact_pressure = 0;
  /// In a channel, that between its walls.
  double shear_rate = 0;
  /// What contacts add to the fluid's stress on a channel's walls, and to its torque on a
  /// container.
  std::array<double, 2> contact_wall_stress{};
  double contact_container_torque = 0;
  /// Says that gaps start below the contact gap and are widened, if so. The solution's notes
  /// repeat it.
  std::string widening{};

  static auto unpacked(auto& self) {
    return std::tie(self.snapshot, self.solution, self.steps, self.solves, self.converged,
                    self.contact_loads, self.contacts, self.contact_stress, self.contact_pressure,
                    self.shear_rate, self.contact_wall_stress, self.contact_container_torque);
  }
};

struct Schedule {
  double until = 0;
  /// Frames fall at multiples of this, and at `until`.
  double every = 0;
  /// If not zero, surfaces touch when they are this many smaller radii apart.
  double contact_gap = 0;
  /// Replaces Problem::loads, with one load per disk.
  std::function<std::vector<Load>(const Snapshot&)> loads{};
  /// A frame of the same run to continue after. The rest is then as if never interrupted.
  std::optional<Snapshot> resume{};
  /// Coulomb's coefficient at the contacts.
  double friction = 0;
  /// If not zero, the background's gradient and the walls' motion are multiplied by cos(2 pi time /
  /// period).
  double shear_period = 0;
  /// From each of these times on, they have the other sign.
  std::vector<double> reverse_at{};
  /// Replaces the xy entry of the gradient, before those two act.
  std::function<double(double time)> shear_rate{};
};

/// Moves the disks with adaptive steps, each within Options::tolerance of the smallest radius.
/// Squirmers and slip turn with their disks. A periodic cell takes only a gradient that is a shear
/// along x.
PEANUT_API void simulate(std::span<const Disk> disks, const Problem& problem,
                         const Schedule& schedule, const Options& options,
                         const std::function<void(const Frame&)>& on_frame);

}  // namespace peanut
