#pragma once

#include <memory>

#include "dynamics/configuration.hpp"
#include "dynamics/forces.hpp"

namespace peanut::dynamics {

/// Particles in a fluid, wherever they may be.
class Mobility {
 public:
  /// Whether a configuration must be able to solve(), or only to solve_surrogate().
  enum class Use { solve, surrogate };

  virtual ~Mobility() = default;
  /// Throws GapError if a gap is too narrow.
  virtual std::shared_ptr<Configuration> pose(const Moment& moment, const Forces& forces,
                                              Use use) = 0;
  /// Each solve starts from the last, unless this is called between them.
  virtual void forget() = 0;
  /// Gives every rigid body its own shape again.
  virtual void restore_bodies(Coordinates& places) const = 0;

  std::vector<double> radii;
  /// By particle, or empty.
  std::vector<bool> held;
  bool has_walls = false;
  /// That it can solve, in smaller radii.
  double smallest_gap = 0;
  /// Whether the error of a solve is about its residual, as a good preconditioner makes it.
  bool is_well_conditioned = true;
};

struct RunSettings {
  /// As in Schedule and Options.
  double until = 0;
  double every = 0;
  double tolerance = 0;
  double contact_gap = 0;
  double friction = 0;
  /// If the shear does not vary.
  std::optional<double> steady_shear_rate{};
  /// The times at which it jumps.
  std::vector<double> reversals{};
};

}  // namespace peanut::dynamics
