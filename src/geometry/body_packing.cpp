// Turns are made of products and roots, which every platform rounds alike.
#include "geometry/body_packing.hpp"

#include <algorithm>

#include "numerics/fire.hpp"
#include "numerics/scalar.hpp"

namespace peanut {
namespace {

double size_of(Vec2 v) { return std::sqrt(v.x * v.x + v.y * v.y); }
Vec2 turned(Vec2 v, Vec2 axis) {
  return {v.x * axis.x - v.y * axis.y, v.x * axis.y + v.y * axis.x};
}

}  // namespace

BodyPacking::BodyPacking(const PackingOptions& options, const Room& room, Random& random)
    : options_(&options),
      room_(room),
      shape_(options.shape),
      skin_(0.5 * std::ranges::min(shape_, {}, &Disk::radius).radius),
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
  for (Pose& pose : poses_) pose = {room_.random_point(random), random.direction()};
}

BodyPacking::Pose BodyPacking::moved(const Pose& pose, const double* way) const {
  const Vec2 axis = turned(pose.axis, {1, way[2] / (size_ * reach_)});
  return {{pose.center.x + way[0], pose.center.y + way[1]},
          {axis.x / size_of(axis), axis.y / size_of(axis)}};
}

void BodyPacking::place(std::size_t body, const Pose& pose) {
  poses_[body] = pose;
  for (std::size_t k = 0; k < shape_.size(); ++k) {
    const Vec2 arm = turned(shape_[k].center, pose.axis);
    disks_[body * shape_.size() + k] = {
        {pose.center.x + size_ * arm.x, pose.center.y + size_ * arm.y}, size_ * shape_[k].radius};
  }
}

void BodyPacking::list_pairs() {
  for (std::size_t body = 0; body < poses_.size(); ++body)
    place(body, {room_.wrapped(poses_[body].center), poses_[body].axis});
  listed_ = disks_;
  for (Disk& disk : listed_) disk.radius += options_->min_gap * disk.radius / 2 + skin_;
  pairs_ = overlapping_pairs(listed_, room_);
  std::erase_if(pairs_, [&](const RoomPair& pair) {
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

std::pair<Vec2, double> BodyPacking::span_of(const RoomPair& pair) const {
  const Disk& first = disks_[pair.first];
  const Disk& second = disks_[pair.second];
  return {{second.center.x - first.center.x + pair.columns * room_.side(0),
           second.center.y - first.center.y + pair.rows * room_.side(1)},
          contact_distance(first, second, options_->min_gap)};
}

bool BodyPacking::fits(std::size_t body) const {
  return std::ranges::all_of(std::span(disks_).subspan(body * shape_.size(), shape_.size()),
                             [&](const Disk& disk) {
                               return room_.clearance(disk.center) >= room_.margin * disk.radius;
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
  forces[3 * body + 2] += (arm.x * force.y - arm.y * force.x) / (size_ * reach_);
}

// The disks repel as if slightly larger, so that they fit after a finite number of steps.
void BodyPacking::find_forces(std::span<double> forces) const {
  constexpr double swell = 1.002;
  std::ranges::fill(forces, 0);
  for (const RoomPair& pair : pairs_) {
    const auto [arm, needed] = span_of(pair);
    const double factor = swell * needed / (size_of(arm) + 1e-300) - 1;
    if (factor <= 0) continue;
    push(pair.first, {-factor * arm.x, -factor * arm.y}, forces);
    push(pair.second, {factor * arm.x, factor * arm.y}, forces);
  }
  for (std::size_t k = 0; k < disks_.size(); ++k) {
    const double depth =
        swell * room_.margin * disks_[k].radius - room_.clearance(disks_[k].center);
    if (depth <= 0) continue;
    const Vec2 inward = room_.inward(disks_[k].center);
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
      place(body, moved(poses_[body], &ways[3 * body]));
      strayed = strayed || has_strayed(body);
    }
    if (strayed) list_pairs();
  }
  return false;
}

bool BodyPacking::separate() {
  constexpr int stages = 40;
  for (int stage = 1; stage < stages; ++stage) {
    if (options_->progress) options_->progress("packing", 0);
    size_ = static_cast<double>(stage) / stages;
    relax(60);
  }
  size_ = 1;
  return relax(10000);
}

void BodyPacking::sweep(std::uint64_t seed, int number) {
  if (number % 4 == 0) list_pairs();
  Random random(seed, 1 + number);
  for (std::size_t body = 0; body < poses_.size(); ++body) {
    const Pose before = poses_[body];
    std::array<double, 3> way{};
    for (double& part : way) part = 0.3 * skin_ * random.signed_unit();
    place(body, moved(before, way.data()));
    if (has_strayed(body) || !fits(body)) place(body, before);
  }
}

std::vector<Disk> BodyPacking::disks() {
  list_pairs();
  return disks_;
}

}  // namespace peanut
