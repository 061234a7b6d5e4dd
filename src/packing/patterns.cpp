#include "packing/patterns.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "numerics/random.hpp"
#include "peanut/errors.hpp"
#include "peanut/generate.hpp"
#include "plane/geometry/arrangement.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/memory.hpp"

namespace peanut {

void check_generator(std::size_t count, double gap, double radius) {
  if (count == 0) throw InputError("the number of disks must be at least 1");
  if (!(gap >= smallest_gap && gap <= 1e6)) {
    throw InputError(
        fmt::format("the gap must lie between {} and 1e6 radii, not {}", smallest_gap, gap));
  }
  if (!(radius >= 1e-100 && radius <= 1e100)) {
    throw InputError(fmt::format("the radius must be a positive number, not {}", radius));
  }
  require_memory(400 * static_cast<double>(count),
                 fmt::format("generating {} disks", count).c_str());
}

std::vector<Disk> generate_line(std::size_t count, double gap, double radius) {
  check_generator(count, gap, radius);
  std::vector<Disk> disks(count);
  for (std::size_t i = 0; i < count; ++i) {
    disks[i] = {{static_cast<double>(i) * (2 + gap) * radius, 0}, radius};
  }
  return disks;
}

std::vector<Disk> generate_hexagon(std::size_t count, double gap, double radius) {
  check_generator(count, gap, radius);
  constexpr std::array<std::array<int, 2>, 6> steps{
      {{-1, 1}, {-1, 0}, {0, -1}, {1, -1}, {1, 0}, {0, 1}}};
  const double spacing = (2 + gap) * radius;
  std::vector<Disk> disks{{{0, 0}, radius}};
  for (int ring = 1; disks.size() < count; ++ring) {
    int i = ring;
    int j = 0;
    for (int k = 0; k < 6 * ring && disks.size() < count; ++k) {
      disks.push_back({{spacing * (i + 0.5 * j), spacing * std::sqrt(0.75) * j}, radius});
      i += steps[k / ring][0];
      j += steps[k / ring][1];
    }
  }
  return disks;
}

std::vector<Disk> generate_cluster(std::size_t count, double gap, std::uint64_t seed,
                                   double radius) {
  check_generator(count, gap, radius);
  const double spacing = 2 + gap;
  Random random(seed);
  std::vector<Vec2> centers;
  std::map<std::pair<double, double>, std::vector<std::size_t>> bins;
  const auto bin_of = [&](Vec2 v, int dx, int dy) {
    return std::pair(std::floor(v.x / spacing) + dx, std::floor(v.y / spacing) + dy);
  };
  const auto place = [&](Vec2 center) {
    bins[bin_of(center, 0, 0)].push_back(centers.size());
    centers.push_back(center);
  };
  const auto is_clear = [&](Vec2 center, std::size_t anchor) {
    for (int k = 0; k < 9; ++k) {
      const auto bin = bins.find(bin_of(center, k % 3 - 1, k / 3 - 1));
      if (bin == bins.end()) continue;
      for (const std::size_t other : bin->second) {
        const double distance =
            square(centers[other].x - center.x) + square(centers[other].y - center.y);
        if (other != anchor && distance < square(spacing)) return false;
      }
    }
    return true;
  };
  place({0, 0});
  for (std::size_t tries = 1; centers.size() < count; ++tries) {
    if (tries % 1024 == 0) allow_interrupt();
    const std::size_t anchor = random.next() % centers.size();
    const Vec2 direction = random.direction();
    const Vec2 center{centers[anchor].x + spacing * direction.x,
                      centers[anchor].y + spacing * direction.y};
    if (is_clear(center, anchor)) place(center);
  }
  std::vector<Disk> disks;
  disks.reserve(count);
  for (const Vec2 center : centers)
    disks.push_back({{center.x * radius, center.y * radius}, radius});
  return disks;
}

}  // namespace peanut
