#pragma once

#include "plane/fmm/passes.hpp"
#include "stokes/basis/geometry.hpp"
#include "stokes/modes/evaluation.hpp"

namespace peanut::stokes::paper {

/// The point sources inside one disk, as offsets from its centre.
struct DiskSources {
  std::vector<Complex> positions;
  std::vector<Complex> strengths;  ///< Force over 8 pi.
  double central_torque = 0;

  /// Adds their flow, for targets measured from a point `center` short of the disk's centre.
  void add_to(Targets& targets, Complex center) const;
  /// The force, and the torque about the centre.
  [[nodiscard]] RigidLoad load() const;
  [[nodiscard]] Complex stresslet() const;
};

/// At nodes on each disk, the velocity from the sources in all other disks: near ones point by
/// point, the rest through the multipole tree.
class StokesletSum {
 public:
  explicit StokesletSum(const Geometry& geometry);

  void prepare(std::span<const DiskSources> sources);
  /// `nodes` are offsets from the disk's centre.
  [[nodiscard]] std::vector<Complex> from_others(std::span<const DiskSources> sources, Index disk,
                                                 std::span<const Complex> nodes) const;

 private:
  void add_neighbour(const DiskSources& sources, Index source, Complex center,
                     std::span<const Complex> nodes, std::span<Complex> velocities) const;

  static constexpr int width = 48;
  /// In radii. From there on a disk's series holds twelve digits.
  static constexpr double series_reach = 1.8;
  const Geometry* geometry_;
  SourceSeries outgoing_;
  TargetSeries incoming_;
};

}  // namespace peanut::stokes::paper
