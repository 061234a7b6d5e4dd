#pragma once

#include "dynamics/mobility.hpp"
#include "stokes/motion/configuration.hpp"
#include "stokes/motion/rigid_shapes.hpp"

namespace peanut::stokes {

/// Disks in Stokes flow, from the start or the snapshot of a schedule.
class DiskMobility final : public dynamics::Mobility {
 public:
  /// The last three must outlive this.
  DiskMobility(std::span<const Disk> disks, std::shared_ptr<const Scheme> scheme,
               const Problem& problem, const Schedule& schedule, const Options& options);

  std::shared_ptr<dynamics::Configuration> pose(const dynamics::Moment& moment,
                                                const dynamics::Forces& forces, Use use) override;
  void forget() override { guess_ = {}; }
  void restore_bodies(Coordinates& places) const override { shapes_.restore(places); }

  [[nodiscard]] const dynamics::Moment& start() const { return start_; }
  [[nodiscard]] const std::optional<double>& steady_shear_rate() const {
    return steady_shear_rate_;
  }
  /// The start's is the one that was given, with its own cell.
  [[nodiscard]] Snapshot snapshot_at(const dynamics::Moment& moment) const;

 private:
  [[nodiscard]] Problem problem_at(const Snapshot& snapshot, const Coordinates& loads) const;

  std::shared_ptr<const Scheme> scheme_;
  const Problem* problem_;
  const Schedule* schedule_;
  const Options* options_;
  Snapshot first_;
  RigidShapes shapes_;
  dynamics::Moment start_;
  std::optional<double> steady_shear_rate_;
  Guess guess_;
};

}  // namespace peanut::stokes
