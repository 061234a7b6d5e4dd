#include "packing/hard_disks.hpp"

#include <algorithm>
#include <utility>

#include "numerics/random.hpp"
#include "numerics/scalar.hpp"
#include "runtime/interrupt.hpp"

namespace peanut {
namespace {

double size_squared(Vec2 v) { return v.x * v.x + v.y * v.y; }

}  // namespace

HardDisks::HardDisks(std::vector<Disk> disks, const Region& region, double gap)
    : disks_(std::move(disks)), region_(region), gap_(gap) {
  const auto [least, most] = std::ranges::minmax(disks_, {}, &Disk::radius);
  const double largest = most.radius;
  binned_ = suits(least.radius, largest);
  double area = 0;
  for (const Disk& disk : disks_) area += pi * square(disk.radius);
  const double spacing = std::sqrt(region_.area()) / std::sqrt(static_cast<double>(disks_.size()));
  // About the free path, which vanishes near the densest packing.
  step_ = spacing * std::max(0.02, 1 - std::sqrt(area / region_.area() / 0.9));
  skin_ = std::max(6 * step_, 0.3 * spacing);
  reach_ = (2 + gap_) * largest + skin_;
  list_neighbours();
}

Vec2 HardDisks::between(Vec2 from, Vec2 to) const {
  const auto nearest = [&](std::size_t axis, double d) {
    const double side = region_.side(axis);
    return !region_.is_periodic(axis) ? d : d > side / 2 ? d - side : d < -side / 2 ? d + side : d;
  };
  return {nearest(0, to.x - from.x), nearest(1, to.y - from.y)};
}

double HardDisks::contact(const Disk& a, const Disk& b) const {
  return contact_distance(a, b, gap_);
}

void HardDisks::list_neighbours() {
  listed_at_.clear();
  for (auto& [center, radius] : disks_) {
    center = region_.wrapped(center);
    listed_at_.push_back(center);
  }
  starts_.assign(1, 0);
  neighbours_.clear();
  if (binned_) {
    list_by_bins();
  } else {
    list_by_tree();
  }
}

void HardDisks::list_by_tree() {
  std::vector<Disk> swollen = disks_;
  for (Disk& disk : swollen) disk.radius += (gap_ * disk.radius + skin_) / 2;
  std::vector<std::vector<std::uint32_t>> lists(disks_.size());
  for (const RegionPair& pair : overlapping_pairs(swollen, region_)) {
    if (pair.first == pair.second) continue;
    lists[pair.first].push_back(pair.second);
    lists[pair.second].push_back(pair.first);
  }
  for (const std::vector<std::uint32_t>& list : lists) {
    neighbours_.insert(neighbours_.end(), list.begin(), list.end());
    starts_.push_back(static_cast<std::uint32_t>(neighbours_.size()));
  }
}

void HardDisks::list_by_bins() {
  const auto count = [&](std::size_t axis) {
    return std::max(1, static_cast<int>(region_.side(axis) / reach_));
  };
  const std::array bins{count(0), count(1)};
  const auto bin_of = [&](std::size_t axis, double x) {
    return std::clamp(static_cast<int>(x / region_.side(axis) * bins[axis]), 0, bins[axis] - 1);
  };
  constexpr std::uint32_t none = UINT32_MAX;
  std::vector<std::uint32_t> first(static_cast<std::size_t>(bins[0]) * bins[1], none);
  std::vector<std::uint32_t> next(disks_.size());
  for (std::uint32_t i = 0; i < disks_.size(); ++i) {
    const Vec2 center = disks_[i].center;
    next[i] = std::exchange(first[bin_of(1, center.y) * bins[0] + bin_of(0, center.x)], i);
  }
  const int span = std::min(bins[0], 3);
  for (std::uint32_t i = 0; i < disks_.size(); ++i) {
    if (i % 1024 == 0) allow_interrupt();
    const Disk& disk = disks_[i];
    const int column = bin_of(0, disk.center.x) + bins[0] - 1;
    const int row = bin_of(1, disk.center.y) + bins[1] - 1;
    for (int k = 0; k < span * std::min(bins[1], 3); ++k) {
      const int bin = (row + k / span) % bins[1] * bins[0] + (column + k % span) % bins[0];
      for (std::uint32_t j = first[bin]; j != none; j = next[j]) {
        if (j != i && size_squared(between(disk.center, disks_[j].center)) <
                          square(contact(disk, disks_[j]) + skin_)) {
          neighbours_.push_back(j);
        }
      }
    }
    starts_.push_back(static_cast<std::uint32_t>(neighbours_.size()));
  }
}

bool HardDisks::has_strayed(std::size_t disk, Vec2 center) const {
  const Vec2 origin = listed_at_[disk];
  return size_squared({center.x - origin.x, center.y - origin.y}) > square(skin_ / 2);
}

bool HardDisks::fits(std::size_t disk, Vec2 center) const {
  const Disk& own = disks_[disk];
  if (region_.clearance(center) < region_.margin * own.radius) return false;
  bool clear = true;
  for (std::uint32_t k = starts_[disk]; k < starts_[disk + 1]; ++k) {
    const Disk& other = disks_[neighbours_[k]];
    clear &= size_squared(between(center, other.center)) >= square(contact(own, other));
  }
  return clear;
}

// The disks repel as if slightly larger, so that they fit after a finite number of steps.
Vec2 HardDisks::push_on(std::size_t disk) const {
  constexpr double swell = 1.001;
  const Disk& own = disks_[disk];
  const auto from_walls = [&](double x) {
    const double radius = swell * own.radius;
    return region_.is_periodic(0)
               ? 0
               : std::max(0.0, radius - x) - std::max(0.0, x + radius - region_.side(0));
  };
  Vec2 push{from_walls(own.center.x), from_walls(own.center.y)};
  for (std::uint32_t k = starts_[disk]; k < starts_[disk + 1]; ++k) {
    const Disk& other = disks_[neighbours_[k]];
    const Vec2 arm = between(other.center, own.center);
    const double reach = swell * contact(own, other);
    if (size_squared(arm) >= square(reach) || size_squared(arm) == 0) continue;
    const double factor = reach / std::sqrt(size_squared(arm)) - 1;
    push = {push.x + factor * arm.x, push.y + factor * arm.y};
  }
  return push;
}

bool HardDisks::separate(int steps) {
  std::vector<Vec2> velocities(disks_.size());
  for (int step = 0; step <= steps; ++step) {
    allow_interrupt();
    bool all_fit = true;
    for (std::size_t i = 0; all_fit && i < disks_.size(); ++i) all_fit = fits(i, disks_[i].center);
    if (all_fit) return true;
    const double inertia = step < 50 ? 0.5 : 0.95;
    for (std::size_t i = 0; i < disks_.size(); ++i) {
      const Vec2 push = push_on(i);
      velocities[i] = {inertia * velocities[i].x + 0.25 * push.x,
                       inertia * velocities[i].y + 0.25 * push.y};
    }
    bool strayed = false;
    for (std::size_t i = 0; i < disks_.size(); ++i) {
      Vec2& center = disks_[i].center;
      center = {center.x + velocities[i].x, center.y + velocities[i].y};
      strayed = strayed || has_strayed(i, center);
    }
    if (strayed) list_neighbours();
  }
  return false;
}

void HardDisks::sweep(std::uint64_t seed, int number) {
  // Moves beyond the neighbour lists are refused, so the lists are renewed often.
  if (number % 4 == 0) list_neighbours();
  Random random(seed, 1 + number);
  for (std::size_t i = 0; i < disks_.size(); ++i) {
    const Vec2 old = disks_[i].center;
    const Vec2 center{old.x + step_ * random.signed_unit(), old.y + step_ * random.signed_unit()};
    if (!has_strayed(i, center) && fits(i, center)) disks_[i].center = center;
  }
}

}  // namespace peanut
