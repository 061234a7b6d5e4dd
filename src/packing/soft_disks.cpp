#include "packing/soft_disks.hpp"

#include <algorithm>

#include "numerics/scalar.hpp"
#include "packing/fire.hpp"

namespace peanut {
namespace {

// Pairs are listed until a disk has moved or swollen by this share of its radius.
constexpr double skin = 0.12;
// The disks repel as if slightly larger, so that they fit after a finite number of steps.
constexpr double spare_swelling = 1.001;
// Forces are in balance once the unbalanced one on a disk is below this share of a contact's.
// It settles the places in a jammed packing, so it is tighter than separation_balance.
constexpr double packing_balance = 1e-4;

}  // namespace

SoftDisks::SoftDisks(std::vector<Disk> disks, const Region& region, const PackingOptions& options)
    : disks_(std::move(disks)), region_(region), options_(&options) {
  // A disk's mass follows the number of contacts that it can have, so one time step suits all.
  const double least = std::ranges::min(disks_, {}, &Disk::radius).radius;
  for (const Disk& disk : disks_) {
    places_.insert(places_.end(), {disk.center.x, disk.center.y});
    masses_.insert(masses_.end(), 2, (1 + disk.radius / least) / 2);
    squared_radii_ += square(disk.radius);
  }
  places_.push_back(1);
  masses_.push_back(4 * square(2 + options.min_gap) * squared_radii_);
  forces_.resize(places_.size());
  list_pairs();
}

void SoftDisks::list_pairs() {
  listed_at_ = places_;
  std::vector<Disk> swollen = disks_;
  for (std::size_t i = 0; i < disks_.size(); ++i) {
    swollen[i] = {center(i),
                  disks_[i].radius * (places_.back() * (1 + options_->min_gap / 2) + skin)};
  }
  pairs_ = overlapping_pairs(swollen, region_);
  contacts_.clear();
  for (const RegionPair& pair : pairs_)
    contacts_.push_back(
        contact_distance(disks_[pair.first], disks_[pair.second], options_->min_gap));
}

bool SoftDisks::has_strayed() const {
  const double left = skin - (places_.back() - listed_at_.back()) * (1 + options_->min_gap / 2);
  for (std::size_t i = 0; i < disks_.size(); ++i) {
    const double moved = square(places_[2 * i] - listed_at_[2 * i]) +
                         square(places_[2 * i + 1] - listed_at_[2 * i + 1]);
    if (left < 0 || moved > square(left * disks_[i].radius)) return true;
  }
  return false;
}

Vec2 SoftDisks::arm(const RegionPair& pair) const {
  const double* first = &places_[std::size_t{2} * pair.first];
  const double* second = &places_[std::size_t{2} * pair.second];
  return {second[0] - first[0] + pair.columns * region_.side(0),
          second[1] - first[1] + pair.rows * region_.side(1)};
}

void SoftDisks::find_forces(double overlap) {
  std::ranges::fill(forces_, 0);
  const double swelling = places_.back();
  // A disk has four contacts, each shared, at twice its radius.
  double on_swelling = 4 * overlap * squared_radii_;
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const RegionPair& pair = pairs_[k];
    const auto [x, y] = arm(pair);
    const double distance = std::sqrt(x * x + y * y + 1e-300);
    const double depth = std::max(0.0, swelling * contacts_[k] - distance);
    const double push = depth / distance;
    forces_[std::size_t{2} * pair.first] -= push * x;
    forces_[std::size_t{2} * pair.first + 1] -= push * y;
    forces_[std::size_t{2} * pair.second] += push * x;
    forces_[std::size_t{2} * pair.second + 1] += push * y;
    on_swelling -= depth * contacts_[k];
  }
  push_from_walls(on_swelling);
  forces_.back() = overlap > 0 ? on_swelling : 0;
}

void SoftDisks::push_from_walls(double& on_swelling) {
  const double swelling = places_.back();
  for (std::size_t k = 0; !region_.is_periodic(1) && k + 1 < places_.size(); ++k) {
    const double radius = region_.margin * disks_[k / 2].radius;
    if (region_.is_round) {
      const double clearance = region_.clearance(center(k / 2));
      const double depth = swelling * radius - clearance;
      if (depth <= 0) continue;
      forces_[k] -=
          depth * (places_[k] - region_.side(k) / 2) / (region_.side(k) / 2 - clearance + 1e-300);
      on_swelling -= depth * radius / 2;
    } else if (!region_.is_periodic(k)) {
      const double low = std::max(0.0, swelling * radius - places_[k]);
      const double high = std::max(0.0, swelling * radius + places_[k] - region_.side(k));
      forces_[k] += low - high;
      on_swelling -= (low + high) * radius;
    }
  }
}

double SoftDisks::largest_swelling() const {
  double least = listed_at_.back() + skin;
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const auto [x, y] = arm(pairs_[k]);
    least = std::min(least, std::sqrt(x * x + y * y) / contacts_[k]);
  }
  for (std::size_t i = 0; i < disks_.size(); ++i)
    least = std::min(least, region_.clearance(center(i)) / (region_.margin * disks_[i].radius));
  return least;
}

template <class Done>
void SoftDisks::relax(double overlap, int steps, const Done& done) {
  Fire fire(places_.size());
  for (int taken = 0; taken < steps; ++taken) {
    if (taken % 32 == 0 && done()) return;
    find_forces(overlap);
    if (!fire.step(places_, forces_, masses_, square(packing_balance * overlap) * squared_radii_))
      return;
    if (has_strayed()) list_pairs();
  }
}

bool SoftDisks::separate() {
  constexpr int most_steps = 20000;
  places_.back() = spare_swelling;
  list_pairs();
  relax(0, most_steps, [&] {
    if (options_->progress) options_->progress("packing", 0);
    return largest_swelling() >= 1;
  });
  return largest_swelling() >= 1;
}

bool SoftDisks::is_jammed() {
  find_forces(0);
  double unbalanced = 0;
  for (const double force : forces_) unbalanced += square(force);
  double borne = 0;
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const auto [x, y] = arm(pairs_[k]);
    borne += square(std::max(0.0, contacts_[k] - std::sqrt(x * x + y * y)));
  }
  return unbalanced < square(packing_balance) * borne;
}

void SoftDisks::jam() {
  constexpr double first_overlap = 0.03;
  constexpr double fall = 3;
  // The worst overlap, which sets the size of the square, is about five times the usual one.
  const double last_overlap = std::min(0.1 * options_->min_gap, 1e-4);
  int stages = 1;
  double overlap = last_overlap;
  for (; overlap < first_overlap; ++stages) overlap *= fall;
  // Sound must cross the square some dozens of times.
  const int steps = 2000 + static_cast<int>(30 * std::sqrt(static_cast<double>(disks_.size())));
  for (int stage = 0; stage < stages; ++stage, overlap /= fall) {
    relax(overlap, steps, [&] {
      if (options_->progress) options_->progress("packing", static_cast<double>(stage) / stages);
      return false;
    });
  }
  const double stretch = (1 + 1e-12) / largest_swelling();
  for (double& side : region_.sides) side *= stretch;
  for (double& place : places_) place *= stretch;
}

std::vector<Disk> SoftDisks::disks() const {
  std::vector<Disk> result = disks_;
  for (std::size_t i = 0; i < disks_.size(); ++i) result[i].center = region_.wrapped(center(i));
  return result;
}

}  // namespace peanut
