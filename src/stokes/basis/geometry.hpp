#pragma once

#include "stokes/domain/domain.hpp"
#include "stokes/tuning.hpp"

namespace peanut::stokes {

/// Which pairs are close, and how many modes the disks get.
struct Resolution {
  /// Whether data that functions give may widen each disk's row, only all rows alike, or none.
  enum class DataWidths { by_disk, alike, never };

  Closeness closeness{};
  /// Replaces each disk's own rate of decay.
  std::optional<double> common_rate{};
  DataWidths data_widths = DataWidths::by_disk;
};

/// All that depends on the positions and not on the level.
struct Geometry : PlaneSetup {
  /// What it must serve. The network needs nothing of the far field, nor of the pairs' flows.
  enum class Use { flow, network };

  /// Throws InputError for unusable options, gaps or sizes.
  Geometry(std::span<const Disk> input, const Options& chosen, Use use = Use::flow,
           const std::function<Resolution(const PlaneSetup&)>& resolve = {});

  const Resolution resolution;
  std::unique_ptr<const Domain> domain;
  /// Of the reference length in the unit, if the domain has one.
  double log_length = 0;
  PairGraph close;
  /// By close pair.
  std::vector<LubricationProfile> profiles;
  /// The largest PairFrame::flux_stiffness.
  double stiffest = 0;
  /// The least gap of a close pair, in radii of its larger disk.
  double narrowest = 1;
};

}  // namespace peanut::stokes
