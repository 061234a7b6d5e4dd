// Turns are made of products and roots, which every platform rounds alike.
#include "packing/body_packing.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/scalar.hpp"
#include "packing/fire.hpp"

namespace peanut {
namespace {

double size_of(Vec2 v) { return std::sqrt(v.x * v.x + v.y * v.y); }
Vec2 turned(Vec2 v, Vec2 axis) {
  return {v.x * axis.x - v.y * axis.y, v.x * axis.y + v.y * axis.x};
}

}  // namespace

BodyPacking::BodyPacking(const PackingOptions& options, const Region& region, Random& random)
    : options_(&options),
      region_(region),
      shape_(options.shape),
      skin_(0.5 * std::ranges::min(shape_, {}, &Disk::radius).radius),
      sizes_(options.count, 1.0),
      poses_(options.count),
      disks_(options.count * shape_.size()) {
  Vec2 mean;
  const auto count = static_cast<double>(shape_.size());
  for (const Disk& disk : shape_)
    mean = {mean.x + disk.center.x / count, mean.y + disk.center.y / count};
  for (auto& [center, radius] : shape_) {
    center = {center.x - mean.x, center.y - mean.y};
    reach_ = std::max({reach_, size_of(center), radius});
  }
  for (Pose& pose : poses_) pose = {region_.random_point(random), random.direction()};
}

BodyPacking::Pose BodyPacking::moved(std::size_t body, const double* way) const {
  const Pose& pose = poses_[body];
  const Vec2 axis = turned(pose.axis, {1, way[2] / (sizes_[body] * reach_)});
  return {{pose.center.x + way[0], pose.center.y + way[1]},
          {axis.x / size_of(axis), axis.y / size_of(axis)}};
}

void BodyPacking::place(std::size_t body, const Pose& pose) {
  poses_[body] = pose;
  const double size = sizes_[body];
  for (std::size_t k = 0; k < shape_.size(); ++k) {
    const Vec2 arm = turned(shape_[k].center, pose.axis);
    disks_[body * shape_.size() + k] = {
        {pose.center.x + size * arm.x, pose.center.y + size * arm.y}, size * shape_[k].radius};
  }
}

void BodyPacking::list_pairs() {
  for (std::size_t body = 0; body < poses_.size(); ++body)
    place(body, {region_.wrapped(poses_[body].center), poses_[body].axis});
  listed_ = disks_;
  for (Disk& disk : listed_) disk.radius += options_->min_gap * disk.radius / 2 + skin_;
  pairs_ = overlapping_pairs(listed_, region_);
  std::erase_if(pairs_, [&](const RegionPair& pair) {
    return pair.first / shape_.size() == pair.second / shape_.size() && pair.columns == 0 &&
           pair.rows == 0;
  });
  pairs_of_.assign(poses_.size(), {});
  for (std::uint32_t k = 0; k < pairs_.size(); ++k) {
    for (const std::uint32_t disk : {pairs_[k].first, pairs_[k].second})
      pairs_of_[disk / shape_.size()].push_back(k);
  }
}

bool BodyPacking::has_strayed(std::size_t body) const {
  for (std::size_t k = body * shape_.size(); k < (body + 1) * shape_.size(); ++k) {
    if (size_of({disks_[k].center.x - listed_[k].center.x,
                 disks_[k].center.y - listed_[k].center.y}) > skin_)
      return true;
  }
  return false;
}

std::pair<Vec2, double> BodyPacking::span_of(const RegionPair& pair) const {
  const Disk& first = disks_[pair.first];
  const Disk& second = disks_[pair.second];
  return {{second.center.x - first.center.x + pair.columns * region_.side(0),
           second.center.y - first.center.y + pair.rows * region_.side(1)},
          contact_distance(first, second, options_->min_gap)};
}

bool BodyPacking::fits(std::size_t body) const {
  return std::ranges::all_of(std::span(disks_).subspan(body * shape_.size(), shape_.size()),
                             [&](const Disk& disk) {
                               return region_.clearance(disk.center) >=
                                      region_.margin * disk.radius;
                             }) &&
         std::ranges::all_of(pairs_of_[body], [&](std::uint32_t k) {
           const auto [arm, needed] = span_of(pairs_[k]);
           return size_of(arm) >= needed;
         });
}

void BodyPacking::push(std::size_t disk, Vec2 force, std::span<double> forces) const {
  const std::size_t body = disk / shape_.size();
  const Vec2 arm{disks_[disk].center.x - poses_[body].center.x,
                 disks_[disk].center.y - poses_[body].center.y};
  forces[3 * body] += force.x;
  forces[3 * body + 1] += force.y;
  forces[3 * body + 2] += (arm.x * force.y - arm.y * force.x) / (sizes_[body] * reach_);
}

// The disks repel as if slightly larger, so that they fit after a finite number of steps.
void BodyPacking::find_forces(std::span<double> forces) const {
  constexpr double swell = 1.002;
  std::ranges::fill(forces, 0);
  for (const RegionPair& pair : pairs_) {
    const auto [arm, needed] = span_of(pair);
    const double factor = swell * needed / (size_of(arm) + 1e-300) - 1;
    if (factor <= 0) continue;
    push(pair.first, {-factor * arm.x, -factor * arm.y}, forces);
    push(pair.second, {factor * arm.x, factor * arm.y}, forces);
  }
  for (std::size_t k = 0; k < disks_.size(); ++k) {
    const double depth =
        swell * region_.margin * disks_[k].radius - region_.clearance(disks_[k].center);
    if (depth <= 0) continue;
    const Vec2 inward = region_.inward(disks_[k].center);
    push(k, {depth * inward.x, depth * inward.y}, forces);
  }
}

bool BodyPacking::relax(int steps) {
  std::vector<double> forces(3 * poses_.size());
  std::vector<double> ways(forces.size());
  const auto [least, most] = std::ranges::minmax(shape_, {}, &Disk::radius);
  const std::vector masses(
      forces.size(), static_cast<double>(shape_.size()) * (1 + most.radius / least.radius) / 2);
  Fire fire(forces.size());
  list_pairs();
  for (int step = 0; step < steps; ++step) {
    std::size_t body = 0;
    while (body < poses_.size() && fits(body)) ++body;
    if (body == poses_.size()) return true;
    find_forces(forces);
    std::ranges::fill(ways, 0);
    if (!fire.step(ways, forces, masses, 0)) break;
    bool strayed = false;
    for (body = 0; body < poses_.size(); ++body) {
      place(body, moved(body, &ways[3 * body]));
      strayed = strayed || has_strayed(body);
    }
    if (strayed) list_pairs();
  }
  return false;
}

void BodyPacking::grow(std::span<const std::size_t> bodies) {
  constexpr int stages = 40;
  for (int stage = 1; stage <= stages; ++stage) {
    if (options_->progress) options_->progress("packing", 0);
    for (const std::size_t body : bodies) sizes_[body] = static_cast<double>(stage) / stages;
    if (stage < stages) relax(60);
  }
}

std::vector<double> BodyPacking::overlaps() const {
  std::vector<double> deepest(poses_.size());
  const auto add = [&](std::size_t disk, double depth) {
    deepest[disk / shape_.size()] = std::max(deepest[disk / shape_.size()], depth);
  };
  for (const RegionPair& pair : pairs_) {
    const auto [arm, needed] = span_of(pair);
    add(pair.second,
        (needed - size_of(arm)) / std::min(disks_[pair.first].radius, disks_[pair.second].radius));
  }
  for (std::size_t k = 0; k < disks_.size(); ++k)
    add(k, region_.margin - region_.clearance(disks_[k].center) / disks_[k].radius);
  return deepest;
}

bool BodyPacking::separate(Random& random) {
  std::vector<std::size_t> growing(poses_.size());
  std::iota(growing.begin(), growing.end(), 0);
  grow(growing);
  if (relax(10000)) return true;
  // A few bodies depend on luck, and their tries are cheap.
  const std::size_t patience = std::clamp<std::size_t>(20000 / disks_.size(), 4, 40);
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t in_vain = 0; in_vain < patience; ++in_vain) {
    const std::vector<double> depths = overlaps();
    if (const double sum = std::accumulate(depths.begin(), depths.end(), 0.0); sum < 0.9 * least) {
      least = sum;
      in_vain = 0;
    }
    // The shallow ones are only pressed by their neighbours.
    const double deep = std::min(0.1, std::ranges::max(depths) / 2);
    growing.clear();
    for (std::size_t body = 0; body < poses_.size(); ++body) {
      if (depths[body] <= deep) continue;
      growing.push_back(body);
      poses_[body] = {region_.random_point(random), random.direction()};
    }
    grow(growing);
    if (relax(2000)) return true;
  }
  return false;
}

void BodyPacking::sweep(std::uint64_t seed, int number) {
  if (number % 4 == 0) list_pairs();
  Random random(seed, 1 + number);
  for (std::size_t body = 0; body < poses_.size(); ++body) {
    const Pose before = poses_[body];
    std::array<double, 3> way{};
    for (double& part : way) part = 0.3 * skin_ * random.signed_unit();
    place(body, moved(body, way.data()));
    if (has_strayed(body) || !fits(body)) place(body, before);
  }
}

std::vector<Disk> BodyPacking::disks() {
  list_pairs();
  return disks_;
}

}  // namespace peanut
