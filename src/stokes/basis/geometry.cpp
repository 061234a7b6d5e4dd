#include "stokes/basis/geometry.hpp"

namespace peanut::stokes {

Geometry::Geometry(std::span<const Disk> input, const Options& chosen, Use use,
                   const std::function<Resolution(const PlaneSetup&)>& resolve)
    : PlaneSetup(input, chosen), resolution(resolve ? resolve(*this) : Resolution{}) {
  const std::vector<Neighbours> pairs = find_close_pairs(arrangement, resolution.closeness);
  close = PairGraph(pairs, tree());
  for (const PairFrame& pair : close.frames) {
    stiffest = std::max(stiffest, pair.flux_stiffness());
    narrowest = std::min(narrowest, pair.gap());
  }
  std::unique_ptr<Domain> around = Domain::of(options);
  if (around->is_unbounded()) log_length = std::log(reference_length() / unit());
  if (use == Use::network) {
    rates.assign(size(), peanut::accuracy::usual_rate);
  } else {
    around->place_images(*this, close);
    profiles.resize(pairs.size());
    parallel_for(pairs.size(), 512,
                 [&](std::size_t k) { profiles[k] = LubricationProfile(close.frames[k].shape()); });
    plan_products(pairs, close.ends, around->far_images);
    if (resolution.common_rate) rates.assign(size(), *resolution.common_rate);
  }
  domain = std::move(around);
}

}  // namespace peanut::stokes
