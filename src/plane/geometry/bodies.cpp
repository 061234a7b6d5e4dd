#include "plane/geometry/bodies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

#include "peanut/errors.hpp"
#include "runtime/interrupt.hpp"

namespace peanut {
namespace {

void take_nearest_images(std::span<const Disk> disks, const Lattice& lattice, BodyShape& body) {
  std::vector<BodyShape::Member>& members = body.members;
  const auto place = [&](std::size_t k) {
    return to_complex(disks[members[k].disk].center) - members[k].shift;
  };
  const auto radius = [&](std::size_t k) { return disks[members[k].disk].radius; };
  double widest = 0;
  for (const auto& [from, to, offset, gap] : spanning_links(disks, body, lattice)) {
    const Complex shift = place(to) - place(from) - offset;
    members[to].shift = length(shift) < lattice.shortest() / 2 ? 0 : shift;
    widest = std::max(widest, gap);
  }
  // An image is joined if it is about as near as the body's own disks are to each other.
  for (std::size_t k = 0; k < members.size(); ++k) {
    for (std::size_t other = 0; other < k; ++other) {
      const Complex apart = place(k) - place(other);
      const Complex nearest = lattice.wrap(apart);
      const double joined = std::max(1.5 * widest, 0.1 * std::min(radius(k), radius(other)));
      if (length(apart - nearest) > lattice.shortest() / 2 &&
          length(nearest) - radius(k) - radius(other) <= joined)
        throw InputError(fmt::format("body {} joins its own periodic image; it needs a larger cell",
                                     body.number));
    }
  }
}

}  // namespace

// Prim's method.
std::vector<BodyLink> spanning_links(std::span<const Disk> disks, const BodyShape& body,
                                     const std::optional<Lattice>& lattice) {
  std::vector<BodyLink> links;
  for (std::size_t k = 1; k < body.members.size(); ++k)
    links.push_back({0, k, {}, std::numeric_limits<double>::infinity()});
  for (auto open = links.begin(); open != links.end(); ++open) {
    allow_interrupt();
    const std::size_t last = open == links.begin() ? 0 : open[-1].to;
    const Disk& joined = disks[body.members[last].disk];
    for (BodyLink& link : std::span(open, links.end())) {
      const Disk& other = disks[body.members[link.to].disk];
      Complex offset = to_complex(other.center) - to_complex(joined.center);
      if (lattice) offset = lattice->wrap(offset);
      const double gap = length(offset) - joined.radius - other.radius;
      if (gap < link.gap) link = {last, link.to, offset, gap};
    }
    std::iter_swap(open, std::ranges::min_element(open, links.end(), {}, &BodyLink::gap));
  }
  return links;
}

std::vector<BodyShape> find_bodies(std::span<const Disk> disks,
                                   std::span<const std::int64_t> numbers,
                                   const std::optional<Lattice>& lattice) {
  if (!numbers.empty() && numbers.size() != disks.size())
    throw InputError(
        fmt::format("there are {} body numbers for {} disks", numbers.size(), disks.size()));
  std::map<std::int64_t, std::vector<BodyShape::Member>> groups;
  for (Index disk = 0; disk < numbers.size(); ++disk) {
    if (numbers[disk] != -1) groups[numbers[disk]].push_back({disk});
  }
  std::vector<BodyShape> bodies;
  for (auto& [number, members] : groups) {
    BodyShape& body = bodies.emplace_back(BodyShape{number, std::move(members)});
    if (lattice) take_nearest_images(disks, *lattice, body);
    const Complex first = to_complex(disks[body.members[0].disk].center);
    double area = 0;
    for (auto& [disk, arm, shift] : body.members) {
      arm = to_complex(disks[disk].center) - first - shift;
      area += square(disks[disk].radius);
      body.center += square(disks[disk].radius) * arm;
    }
    body.center /= area;
    for (BodyShape::Member& member : body.members) member.arm -= body.center;
    body.center += first;
  }
  return bodies;
}

}  // namespace peanut
