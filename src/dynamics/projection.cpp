#include "dynamics/projection.hpp"

#include <algorithm>

namespace peanut {

using Pair = Neighbourhood::Pair;

Projection::Projection(Contacts& contacts, std::span<const Bond> bonds)
    : contacts_(&contacts), around_(&contacts.around()) {
  const std::vector<const Bond*> found = around_->matched(bonds);
  for (std::size_t k = 0; k < found.size(); ++k) {
    const Pair& pair = around_->pairs()[k];
    if (pair.least_gap > 0 && !pair.is_fixed)
      (found[k] != nullptr ? held_ : free_).push_back(&pair);
  }
}

void Projection::hold(const Coordinates& places) {
  std::vector<Touch> touches;
  for (const Pair* pair : held_) {
    touches.push_back(around_->touch(*pair, places));
    touches.back().grip.closed = true;
  }
  network_ = &contacts_->network_with(std::move(touches));
}

void Projection::widen(std::span<const double> widenings, Coordinates& places) const {
  std::vector<RigidLoad> loads(places.disks());
  for (std::size_t k = 0; k < widenings.size(); ++k) {
    const Touch& touch = network_->touches()[k];
    touch.add_loads(touch.force_for(widenings[k]), loads);
  }
  const std::vector<RigidMotion> moves = network_->relax(loads);
  const detail::Setup& setup = around_->setup();
  for (Index disk = 0; disk < moves.size(); ++disk)
    places.move(setup.geometry.tree().original(disk), moves[disk].linear,
                moves[disk].angular / setup.unit());
}

bool Projection::apply(Coordinates& places) {
  constexpr int most_iterations = 60;
  constexpr double slowest = 0.3;  // after a weaker gain, the normals are taken afresh
  double worst = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    around_->shapes().restore(places);
    const std::size_t before = held_.size();
    std::erase_if(free_, [&](const Pair* pair) {
      if (around_->clearance(*pair, places) >= pair->band / 8) return false;
      held_.push_back(pair);
      return true;
    });
    std::vector<double> widenings;
    const double earlier = std::exchange(worst, 0);
    for (const Pair* pair : held_) {
      widenings.push_back(pair->band / 2 - around_->clearance(*pair, places));
      const double miss = std::abs(widenings.back()) / pair->band;
      if (!std::isfinite(miss)) return false;
      worst = std::max(worst, miss);
    }
    if (worst <= 0.4) return true;
    if (held_.size() > before || (iteration > 0 && iteration < 12 && worst > slowest * earlier)) {
      hold(places);
    } else if (network_ == nullptr) {
      hold(around_->places());
    }
    widen(widenings, places);
  }
  around_->shapes().restore(places);
  return std::ranges::all_of(
             free_, [&](const Pair* pair) { return around_->clearance(*pair, places) >= 0; }) &&
         std::ranges::all_of(held_, [&](const Pair* pair) {
           const double clearance = around_->clearance(*pair, places);
           return clearance >= 0 && clearance < Neighbourhood::loosest_band * pair->least_gap;
         });
}

Coordinates Projection::admissible(Coordinates change) {
  if (held_.empty()) return change;
  if (network_ == nullptr) hold(around_->places());
  std::vector<double> widenings(held_.size());
  for (std::size_t k = 0; k < held_.size(); ++k)
    widenings[k] = -dot(Neighbourhood::shift(*held_[k], change), network_->touches()[k].normal);
  widen(widenings, change);
  return change;
}

}  // namespace peanut
