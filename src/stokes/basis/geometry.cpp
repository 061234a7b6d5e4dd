#include "stokes/basis/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "peanut/errors.hpp"
#include "plane/geometry/close_pairs.hpp"
#include "plane/geometry/crowding.hpp"
#include "plane/orders.hpp"

namespace peanut {
namespace {

// One order for all disks costs the cube of the ratio in each dense fit.
constexpr double largest_fitted_ratio = 12;

bool has_dense_fits(const Options& options) {
  return options.method != Method::peanut || wants_peanut_fit(options.expert);
}

bool has_one_order(const Options& options) {
  return has_dense_fits(options) || options.expert.coarse_sources > 0;
}

double checked_probe(std::span<const Disk> disks, const Options& options) {
  const double share = checked_size_ratio(disks);
  return !has_dense_fits(options) ? share
                                  : checked_size_ratio(disks, largest_fitted_ratio,
                                                       " with the one-body and two-body methods, "
                                                       "fine or ellipse sources, or peanut nodes");
}

Closeness checked_closeness(const Options& options, double probe_radius) {
  // Beyond this the probe of a fitted peanut sinks into the gap, and its waist closes.
  const double widest = 0.8 * (has_dense_fits(options) ? probe_radius : 1);
  const double requested = options.expert.close_gap;
  if (requested == 0) return {std::min(Closeness{}.gap, widest), !has_one_order(options)};
  if (!(requested >= 1e-3 && requested <= widest)) {
    throw InputError(fmt::format("the close-pair gap must lie between 0.001 and {:.3g}, not {}",
                                 widest, requested));
  }
  return {requested, false};
}

}  // namespace

Geometry::Geometry(std::span<const Disk> disks, const Options& options, Use use)
    : arrangement(disks, options.box, options.walls),
      probe_radius(checked_probe(disks, options)),
      closeness(checked_closeness(options, probe_radius)) {
  if (has_walls() && has_dense_fits(options)) {
    throw InputError(
        "walls cannot be used with the one-body and two-body methods, fine or ellipse sources, or "
        "peanut nodes");
  }
  const ClosePairs found(arrangement, closeness);
  const std::vector<Neighbours>& pairs = found.pairs;
  closeness = found.closeness;
  crowded = found.crowded;
  gap_rounding = found.gap_rounding;
  close = PairGraph(pairs, tree());
  for (const PairFrame& pair : close.frames) {
    stiffest = std::max(stiffest, pair.flux_stiffness());
    narrowest = std::min(narrowest, pair.gap());
  }
  if (use == Use::network) {
    rates.assign(size(), usual_rate);
    return;
  }
  for (int side = 0; side < std::ssize(arrangement.walls); ++side)
    mirrors.emplace_back(arrangement, close, side);
  annulus = Annulus::find(arrangement, closeness);
  if (arrangement.lattice)
    far_images.emplace(*arrangement.lattice, radius_with_images(tree(), mirrors));
  profiles.resize(pairs.size());
  parallel_for(pairs.size(), 512,
               [&](std::size_t k) { profiles[k] = ContactProfile(close.frames[k].shape()); });
  necks = neck_radii(arrangement, pairs);
  if (has_one_order(options)) {
    // Measured: a small neighbour excites higher modes on a large disk by about this power.
    rates.assign(size(), usual_rate * std::pow(probe_radius, 0.45));
  } else {
    rates = decay_rates(arrangement, closeness, pairs, close.ends);
  }
  const std::vector<Complex> translations =
      far_images ? far_images->near() : std::vector<Complex>{0};
  wall_plan = WallPlan(tree(), mirrors, tree(), translations);
  plan = plan_without_close(arrangement, closeness, translations);
}

std::vector<int> Geometry::widths(int level) const { return disk_widths(rates, level); }

}  // namespace peanut
