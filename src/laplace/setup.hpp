#pragma once

#include <mutex>

#include "laplace/network.hpp"
#include "plane/setup.hpp"

namespace peanut::laplace {

/// What the solves of one Composite share.
struct Setup : PlaneSetup {
  /// Throws InputError for unusable values. The options have no walls.
  Setup(std::span<const Disk> input, std::span<const double> given, const Options& chosen);

  /// That of the last call is kept, unless the set-up is large.
  std::shared_ptr<const ResistorNetwork> network(const std::vector<bool>& held) const;

  /// In input order.
  const std::vector<double> conductivities;
  /// None is quite zero, so that a disk's outgoing modes always tell its incoming ones.
  std::vector<double> contrasts;
  const std::vector<Neighbours> close;
  const Incidence ends;
  std::vector<Pair> pairs;
  std::optional<FarImages> far_images;

 private:
  mutable std::mutex guard_;
  mutable std::shared_ptr<const ResistorNetwork> network_;
};

}  // namespace peanut::laplace
