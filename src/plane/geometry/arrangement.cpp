#include "plane/geometry/arrangement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "peanut/errors.hpp"
#include "runtime/parallel.hpp"

namespace peanut {
namespace {

constexpr std::size_t disks_per_bucket = 8;

double checked_unit(std::span<const Disk> disks) {
  if (disks.empty()) throw InputError("there are no disks");
  double largest = 0;
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const auto& [center, radius] = disks[i];
    if (!(radius > 0) || !std::isfinite(radius)) {
      throw DiskError({i}, fmt::format("has radius {}, which is not a positive number", radius));
    }
    if (!is_finite(center)) {
      throw DiskError({i},
                      fmt::format("has centre {},{}, which is not finite", center.x, center.y));
    }
    if (std::hypot(center.x, center.y) > 1e12 * radius) {
      throw DiskError({i}, fmt::format("has centre {},{}, over 1e12 radii from the origin, where "
                                       "rounding hides its size",
                                       center.x, center.y));
    }
    largest = std::max(largest, radius);
  }
  return std::ldexp(1.0, std::ilogb(largest));
}

std::vector<Circle> scaled(std::span<const Disk> disks, double unit,
                           const std::optional<Lattice>& lattice) {
  std::vector<Circle> circles(disks.size());
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const Complex center = to_complex(disks[i].center) / unit;
    circles[i] = {lattice ? lattice->wrap(center) : center, disks[i].radius / unit};
  }
  return circles;
}

}  // namespace

Incidence::Incidence(std::size_t disks, std::span<const Neighbours> pairs)
    : starts_(disks + 1), ends_(2 * pairs.size()) {
  for (const Neighbours& pair : pairs) {
    for (int side = pair.first_side(); side < 2; ++side) ++starts_[pair.disk(side) + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<Index> next = starts_;
  for (Index k = 0; k < pairs.size(); ++k) {
    for (int side = pairs[k].first_side(); side < 2; ++side)
      ends_[next[pairs[k].disk(side)]++] = 2 * k + side;
  }
}

Arrangement::Arrangement(std::span<const Disk> disks, const std::optional<Box>& box,
                         const Walls& bounds)
    : unit(checked_unit(disks)),
      walls(walls_of(bounds, unit)),
      lattice(lattice_of(box, bounds, unit)),
      tree(scaled(disks, unit, lattice), disks_per_bucket) {
  const auto [least, most] = std::ranges::minmax_element(disks, {}, &Disk::radius);
  smallest_radius = least->radius / unit;
  largest_radius = most->radius / unit;
  for (const Wall& wall : walls) {
    if (length(wall.origin) + wall.radius > 1e12 * smallest_radius)
      throw InputError(fmt::format("{} lies over 1e12 radii from the origin", wall.name));
  }
  if (!lattice) return;
  if (lattice->shortest() < 0.01 * largest_radius) {
    throw InputError(fmt::format("the periodic cell is {:.3g} wide, far less than the radius {}",
                                 lattice->shortest() * unit, most->radius));
  }
  wraps_.resize(size());
  for (Index i = 0; i < size(); ++i) {
    wraps_[i] = tree[i].center - to_complex(disks[tree.original(i)].center) / unit;
  }
}

std::vector<Complex> Arrangement::images_within(double distance) const {
  if (!lattice) return {0};
  return lattice->vectors_within(2 * lattice->cell_radius() + largest_radius + distance);
}

bool Arrangement::leads(Index first, Index second, Complex image) const {
  if (tree[first].radius != tree[second].radius) return tree[first].radius > tree[second].radius;
  if (first != second) return first < second;
  return image.real() != 0 ? image.real() > 0 : image.imag() > 0;
}

Neighbours Arrangement::neighbours(Index first, Index second, Complex image) const {
  const Complex offset = (tree[second].center - tree[first].center) + image;
  return {{first, second}, offset, length(offset) - tree[first].radius - tree[second].radius};
}

std::vector<Neighbours> Arrangement::pairs_within(double reach, bool require_gaps) const {
  const std::vector<Complex> images = images_within((1 + reach) * largest_radius);
  return parallel_collect<Neighbours>(size(), 64, [&](std::size_t k, auto& found) {
    const auto first = static_cast<Index>(k);
    const Circle probe{tree[first].center, (1.001 + reach) * tree[first].radius};
    for_each_touching(probe, images, [&](Index second, Complex image) {
      if (!leads(first, second, image)) return;
      const Neighbours pair = neighbours(first, second, image);
      if (require_gaps) require_gap(pair);
      if (pair.gap <= reach * tree[first].radius) found.push_back(pair);
    });
  });
}

Neighbours Arrangement::at_wall(Index disk, int wall) const {
  const auto [center, radius] = tree[disk];
  const Wall& side = walls[wall];
  Neighbours pair{{disk, disk, wall}, {}, side.distance(center) - radius, side.curvature()};
  // The twin of a disk at the centre of a container is at infinity.
  const double apart = 2 * radius + std::abs(pair.twin_gap(radius));
  pair.offset = side.normal_near(center) * (apart < 1e30 ? apart : 1e30);
  return pair;
}

std::vector<Neighbours> Arrangement::wall_gaps_within(double reach, bool require_gaps) const {
  std::vector<Neighbours> found;
  for (Index disk = 0; disk < size() && !walls.empty(); ++disk) {
    for (int wall = 0; wall < std::ssize(walls); ++wall) {
      const Neighbours pair = at_wall(disk, wall);
      if (require_gaps) require_wall_gap(pair);
      if (pair.gap <= reach * tree[disk].radius) found.push_back(pair);
    }
  }
  return found;
}

std::vector<Neighbours> Arrangement::gaps_within(double reach, bool require_gaps) const {
  const std::vector<Neighbours> at_walls = wall_gaps_within(reach, require_gaps);
  std::vector<Neighbours> found = pairs_within(reach, require_gaps);
  found.insert(found.end(), at_walls.begin(), at_walls.end());
  return found;
}

double Arrangement::wall_distance(Complex point, int except) const {
  double least = std::numeric_limits<double>::infinity();
  for (int wall = 0; wall < std::ssize(walls); ++wall) {
    if (wall != except) least = std::min(least, walls[wall].distance(point));
  }
  return least;
}

void Arrangement::require_wall_gap(const Neighbours& pair) const {
  const double radius = tree[pair.first].radius;
  if (pair.gap >= 0.999 * smallest_gap * radius) return;
  const char* wall = walls[pair.wall].name;
  throw GapError(
      {tree.original(pair.first)},
      pair.gap <= -radius ? fmt::format("lies outside the fluid, behind {}", wall)
      : pair.gap < 0      ? fmt::format("crosses {} by {:.2g}", wall, -pair.gap * unit)
      : pair.gap == 0
          ? fmt::format("touches {}", wall)
          : fmt::format("has a gap of {:.2g} to {}, below the smallest supported, {:.2g}",
                        pair.gap * unit, wall, smallest_gap * radius * unit));
}

void Arrangement::require_gap(const Neighbours& pair) const {
  // A gap typed as the limit may round to just below it.
  const double limit = smallest_gap * tree[pair.second].radius;
  if (pair.gap >= 0.999 * limit) return;
  std::vector<std::size_t> disks{tree.original(pair.first), tree.original(pair.second)};
  std::ranges::sort(disks);
  const bool alone = pair.first == pair.second;
  std::string fault;
  if (alone) {
    disks.pop_back();
    fault = fmt::format("has a gap of {:.2g} to its own image", pair.gap * unit);
  } else if (pair.offset == 0.0) {
    fault = "have the same centre";
  } else if (pair.gap < 0) {
    fault = fmt::format("overlap by {:.2g}", -pair.gap * unit);
  } else if (pair.gap == 0) {
    fault = "touch";
  } else {
    fault = fmt::format("have a gap of {:.2g}, below the smallest supported, {:.2g}",
                        pair.gap * unit, limit * unit);
  }
  if (lattice) {
    const Complex edge = pair.offset - (tree[pair.second].center - tree[pair.first].center) +
                         wraps_[pair.second] - wraps_[pair.first];
    if (length(edge) > lattice->shortest() / 2) {
      const auto tidy = [&](double x) { return std::abs(x) < 1e-9 * length(edge) ? 0 : x * unit; };
      fault += fmt::format(" across the cell's edge ({:.6g}, {:.6g})", tidy(edge.real()),
                           tidy(edge.imag()));
    }
  }
  throw GapError(std::move(disks), std::move(fault));
}

}  // namespace peanut
