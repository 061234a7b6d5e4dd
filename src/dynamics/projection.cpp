#include "dynamics/projection.hpp"

#include <algorithm>
#include <utility>

#include "dynamics/tuning.hpp"

namespace peanut::dynamics {

Projection::Projection(Configuration& configuration, std::span<const ContactHistory> closed)
    : around_(&configuration) {
  const std::vector<const ContactHistory*> found = around_->matched(closed);
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (around_->pairs[k].can_touch()) found[k] != nullptr ? close(k) : open_.push_back(k);
  }
}

void Projection::close(std::size_t pair) {
  closed_.emplace_back(around_->element(pair)).status.closed = true;
}

void Projection::take_normals(const Coordinates& places) {
  around_->set_contacts_at(closed_, places);
  has_normals_ = true;
}

void Projection::widen(std::vector<ContactVector> widenings, Coordinates& places) const {
  for (std::size_t k = 0; k < widenings.size(); ++k)
    widenings[k] = closed_[k].force_for(widenings[k]);
  places.add(around_->respond(std::move(widenings)).shifts);
}

bool Projection::apply(Coordinates& places, const Mobility& mobility) {
  constexpr int most_iterations = 60;
  double worst = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    mobility.restore_bodies(places);
    const std::size_t newly_closed = std::erase_if(open_, [&](std::size_t pair) {
      if (around_->clearance(pair, places) >= around_->pairs[pair].band / 8) return false;
      close(pair);
      return true;
    });
    std::vector<ContactVector> widenings;
    const double earlier = std::exchange(worst, 0);
    for (const ContactElement& one : closed_) {
      const double band = around_->pairs[one.pair].band;
      const double widening = band / 2 - around_->clearance(one.pair, places);
      if (!std::isfinite(widening / band)) return false;
      widenings.emplace_back(widening);
      worst = std::max(worst, std::abs(widening) / band);
    }
    if (worst <= accuracy::projected_share) return true;
    if (newly_closed > 0 ||
        (iteration > 0 && iteration < 12 && worst > speed::slowest_projection * earlier)) {
      take_normals(places);
    } else if (!has_normals_) {
      take_normals(around_->places);
    }
    widen(std::move(widenings), places);
  }
  mobility.restore_bodies(places);
  return std::ranges::all_of(
             open_, [&](std::size_t pair) { return around_->clearance(pair, places) >= 0; }) &&
         std::ranges::all_of(closed_, [&](const ContactElement& one) {
           const double clearance = around_->clearance(one.pair, places);
           return clearance >= 0 &&
                  clearance < accuracy::loosest_band * around_->pairs[one.pair].least_gap;
         });
}

Coordinates Projection::admissible(Coordinates change) {
  if (closed_.empty()) return change;
  if (!has_normals_) take_normals(around_->places);
  std::vector<ContactVector> widenings(closed_.size());
  for (std::size_t k = 0; k < closed_.size(); ++k)
    widenings[k] = -around_->contact_opening(k, change);
  widen(std::move(widenings), change);
  return change;
}

}  // namespace peanut::dynamics
