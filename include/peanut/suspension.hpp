#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "peanut/export.hpp"
#include "peanut/options.hpp"
#include "peanut/types.hpp"
#include "peanut/unpack.hpp"

namespace peanut {

/// The flow without the disks: the sum of its parts. Above a plane wall, a shear starts at the
/// wall.
struct Background {
  Gradient gradient{};
  /// A uniform stream. In a periodic cell or a channel, the mean velocity.
  Vec2 velocity{};
  /// Any Stokes flow, as the velocity at each of the points.
  std::function<std::vector<Vec2>(std::span<const Vec2> points)> flow{};
  /// Of a channel's lower and upper wall, along x.
  std::array<double, 2> wall_speeds{};
  /// The mean dp/dx along a channel.
  double pressure_gradient = 0;
  /// Sets a channel's flux by `velocity` instead, even if that is zero.
  bool sets_flux = false;
  double container_spin = 0;
};

/// Free and held disks together. Each vector has one entry per disk, or is empty for zeros.
struct Problem {
  std::vector<Load> loads{};      ///< Read for free disks.
  std::vector<Motion> motions{};  ///< Read for held disks.
  std::vector<bool> held{};
  std::vector<Squirmer> squirmers{};
  /// Surface velocity of a disk at each polar angle, added to its rigid motion. No net flux.
  std::function<std::vector<Vec2>(std::size_t disk, std::span<const double> angles)> slip{};
  Background background{};
  /// Prescribes the sum of all forces, and leaves the flow at infinity free. Needs a held disk.
  std::optional<Vec2> net_force{};
  /// Disks with the same number move as one rigid body, which carries the sum of their loads. -1 is
  /// a free disk. In a periodic cell a body is put together from its nearest images.
  std::vector<std::int64_t> bodies{};
};

/// A rigid body, about its centre of area.
struct Body {
  std::int64_t number = 0;
  Vec2 center{};
  Motion motion{};
  /// These two are of all that it passes to the fluid.
  Load load{};
  Stress stresslet{};
};

/// How a solve went.
struct Report {
  bool converged = false;
  /// In the measure of Options::tolerance.
  double error_estimate = 0;
  /// Applications of the operator, at every order.
  int iterations = 0;
  /// Highest Fourier mode on a disk.
  int order = 0;
  std::size_t close_pairs = 0;
  /// Real unknowns of the last linear system.
  std::size_t unknowns = 0;
  bool used_network = false;
  double setup_seconds = 0;
  double solve_seconds = 0;
  /// Sentences for the user about results that are easy to misread, and what missed the tolerance.
  std::vector<std::string> notes{};
};

/// It unpacks as `auto [velocity, pressure, vorticity]`.
struct Flow {
  std::vector<Vec2> velocity;
  std::vector<double> pressure;
  std::vector<double> vorticity;
  /// That of the solve, but not converged if the flow was measured to miss the surfaces.
  Report report{};

  static auto unpacked(auto& self) {
    return std::tie(self.velocity, self.pressure, self.vorticity);
  }
};

/// Averages over a periodic cell.
struct Bulk {
  Vec2 pressure_gradient;
  /// Deviatoric, with the fluid's share and the forces that hold bodies together.
  Stress stress;
  /// Relative to the fluid's. Present under a straining background flow.
  std::optional<double> effective_viscosity;
};

/// Averages over a channel.
struct ChannelFlow {
  /// The force along x, per length, that the fluid exerts on the lower and on the upper wall.
  std::array<double, 2> wall_stress{};
  /// Along x, disks included.
  double mean_velocity = 0;
  double pressure_gradient = 0;
};

/// Darcy's k in U = -(k / viscosity) grad p, with U the mean velocity over the whole cell.
struct Permeability {
  double xx = 0;
  double xy = 0;
  double yx = 0;
  double yy = 0;
  Report report;
};

namespace detail {
struct Access;
}  // namespace detail
namespace stokes {
class Field;
struct Setup;
}  // namespace stokes

/// One entry per disk, in input order. It stays valid after its Suspension is gone.
class PEANUT_API Solution {
 public:
  std::vector<Motion> motions;
  std::vector<Load> loads;
  std::vector<Stress> stresslets;
  /// Nonzero only with Problem::net_force.
  Vec2 flow_at_infinity;
  std::optional<Bulk> bulk;
  Report report;
  std::optional<ChannelFlow> channel;
  /// That of the fluid on a container, about its centre.
  std::optional<double> container_torque;
  /// By rising number.
  std::vector<Body> bodies;
  /// The part of each disk's load that the rest of its body passes to it. Empty without bodies.
  std::vector<Load> joint_loads;

  /// Inside a disk or behind a wall: its rigid motion, and zero pressure. The first call measures
  /// the flow on the surfaces, for Flow::report.
  [[nodiscard]] Flow flow_at(std::span<const Vec2> points) const;

  /// Each disk's largest miss of its boundary condition, at nodes that the solve did not use,
  /// divided by the largest surface speed. It includes that of the walls near the disk.
  [[nodiscard]] std::vector<double> boundary_residuals() const;

 private:
  friend struct detail::Access;
  Solution() = default;
  std::shared_ptr<const stokes::Field> field_;
};

/// A fixed arrangement of disks, ready for any number of solves, also from several threads.
class PEANUT_API Suspension {
 public:
  explicit Suspension(std::span<const Disk> disks, const Options& options = {});

  [[nodiscard]] Solution mobility(std::span<const Load> loads,
                                  const Background& background = {}) const;
  [[nodiscard]] Solution resistance(std::span<const Motion> motions,
                                    const Background& background = {}) const;
  [[nodiscard]] Solution solve(const Problem& problem) const;

  /// Of the disks, held still in their periodic cell.
  [[nodiscard]] Permeability permeability() const;

  [[nodiscard]] std::size_t size() const;

 private:
  std::shared_ptr<const stokes::Setup> setup_;
};

/// The largest factor, at most 1, on all radii that leaves every gap at least `gap` times the
/// smaller radius of its pair.
[[nodiscard]] PEANUT_API double shrink_factor(std::span<const Disk> disks, double gap,
                                              const std::optional<Box>& box = {});
/// The same with the gaps to walls.
[[nodiscard]] PEANUT_API double shrink_factor(std::span<const Disk> disks, double gap,
                                              const std::optional<Box>& box, const Walls& walls);

struct Separation {
  std::vector<Disk> disks;
  double largest_move = 0;
  double mean_move = 0;
};

/// Moves the disks as little as it can, in the sum of squares, until every gap is at least `gap`
/// times the smaller radius of its pair. If they jam first, throws InputError with
/// the area fraction that would fit.
[[nodiscard]] PEANUT_API Separation separate_to_gap(std::span<const Disk> disks, double gap,
                                                    const std::optional<Box>& box = {},
                                                    const Walls& walls = {});

}  // namespace peanut
