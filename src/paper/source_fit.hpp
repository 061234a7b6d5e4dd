#pragma once

#include <optional>

#include "numerics/least_squares.hpp"
#include "paper/stokeslet_sum.hpp"

namespace peanut::stokes::paper {

/// Sources and collocation nodes of one disk, as offsets from its centre.
struct SourceGrid {
  Complex center;
  bool free = false;
  std::vector<Complex> sources;
  std::vector<Complex> nodes;
};

/// The method of fundamental solutions for one disk or a pair. On a free disk the sources carry no
/// load, and the fit holds up to a rigid motion.
class SourceFit {
 public:
  SourceFit(std::vector<SourceGrid> grids, double damping);

  struct Part {
    DiskSources sources;
    RigidMotion motion;  ///< What the flow has on the disk beyond the wanted velocities.
  };

  /// The part of the velocities that the sources can give, as coordinate_count() numbers.
  /// `velocities` lists the nodes of every grid in turn.
  [[nodiscard]] std::vector<double> project(std::span<const Complex> velocities) const;
  [[nodiscard]] std::vector<Part> solve(std::span<const double> coordinates) const;

  [[nodiscard]] std::size_t coordinate_count() const { return factors_.columns(); }
  [[nodiscard]] const SourceGrid& grid(std::size_t k) const { return grids_[k]; }

 private:
  [[nodiscard]] Matrix system() const;

  std::vector<SourceGrid> grids_;
  LeastSquares factors_;
};

}  // namespace peanut::stokes::paper
