#include "stokes/basis/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "peanut/errors.hpp"

namespace peanut {
namespace {

double checked_probe(std::span<const Disk> disks) {
  const auto [least, most] = std::ranges::minmax_element(disks, {}, &Disk::radius);
  if (most->radius > largest_radius_ratio * least->radius * (1 + 1e-12)) {
    const auto [first, second] = std::minmax({least, most});
    throw DiskError({static_cast<std::size_t>(first - disks.begin()),
                     static_cast<std::size_t>(second - disks.begin())},
                    fmt::format("have radii {} and {}; the largest supported ratio is {}",
                                first->radius, second->radius, largest_radius_ratio));
  }
  return least->radius / most->radius;
}

double checked_close_gap(double requested, double probe_radius) {
  // Beyond this the probe sinks into the gap, and the peanut's waist closes.
  const double widest = 0.8 * probe_radius;
  if (requested == 0) return std::min(0.2, widest);
  if (!(requested >= 1e-3 && requested <= widest)) {
    throw InputError(fmt::format("the close-pair gap must lie between 0.001 and {:.3g}, not {}",
                                 widest, requested));
  }
  return requested;
}

std::optional<FarImages> far_images_of(const Arrangement& arrangement) {
  if (!arrangement.lattice) return {};
  return FarImages(*arrangement.lattice, arrangement.tree[arrangement.tree.root()].radius);
}

}  // namespace

Geometry::Geometry(std::span<const Disk> disks, const std::optional<Box>& box,
                   double requested_close_gap)
    : arrangement(disks, box),
      probe_radius(checked_probe(disks)),
      close_gap(checked_close_gap(requested_close_gap, probe_radius)),
      close(arrangement.pairs_within(close_gap, true), tree()),
      far_images(far_images_of(arrangement)),
      plan(tree(), tree(), far_images ? far_images->near() : std::vector<Complex>{0},
           [&](Index target, Index source, Complex image) {
             if (target == source && image == 0.0) return true;
             const Neighbours pair = arrangement.leads(target, source, image)
                                         ? arrangement.neighbours(target, source, image)
                                         : arrangement.neighbours(source, target, -image);
             return pair.gap <= close_gap * radius(pair.first);
           }) {}

}  // namespace peanut
