#include <fmt/format.h>

#include "peanut/errors.hpp"
#include "peanut/gaps.hpp"
#include "plane/geometry/wall.hpp"

namespace peanut {

GapRepair repair_gaps(std::vector<Disk>& disks, const GapOptions& options,
                      const std::optional<Box>& box, const Walls& walls,
                      std::span<const std::int64_t> bodies) {
  if (options.shrink_to_gap && options.separate_to_gap)
    throw InputError("give either shrink_to_gap or separate_to_gap");
  if (options.shrink_to_gap) {
    const double factor = shrink_factor(disks, *options.shrink_to_gap, box, walls);
    for (Disk& disk : disks) disk.radius *= factor;
    return {factor};
  }
  if (!options.separate_to_gap) return {};
  if (!bodies.empty())
    throw InputError(
        "separating the disks would deform rigid bodies; use --shrink-to-gap, or in Python "
        "shrink_to_gap");
  Separation moved = separate_to_gap(disks, *options.separate_to_gap, box, walls);
  disks = std::move(moved.disks);
  return {{}, moved.largest_move, moved.mean_move};
}

std::string GapRepair::describe(std::span<const Disk> repaired, const std::optional<Box>& box,
                                const Walls& walls) const {
  if (!shrink_factor) {
    return fmt::format(
        "The disks are moved apart: the largest move is {:.4g}, and the mean {:.4g}.", largest_move,
        mean_move);
  }
  std::vector<Disk> given(repaired.begin(), repaired.end());
  for (Disk& disk : given) disk.radius /= *shrink_factor;
  const double before = area_fraction(given, box, walls);
  return fmt::format(
      "All radii are scaled by the factor {:.10g}, so the area fraction{} goes from {:.4f} to "
      "{:.4f}.",
      *shrink_factor, box || area_within(walls) ? "" : " in the rectangle around the disks", before,
      before * square(*shrink_factor));
}

}  // namespace peanut
