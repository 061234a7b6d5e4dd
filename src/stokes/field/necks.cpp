#include "stokes/field/necks.hpp"

#include <algorithm>

#include "stokes/field/fine_flow.hpp"

namespace peanut {
namespace {

/// The ring around a disk of over half the container's radius is narrow far from the gap too. There
/// the wall reflects high modes beyond any taper, and cancels the contact flow as the cube of the
/// ring's width.
bool fills_container(const Geometry& geometry, const PairFrame& pair) {
  return pair.at_wall() &&
         pair.radius(1) * geometry.arrangement.walls[pair.wall()].curvature() > 0.5;
}

}  // namespace

Necks::Necks(const Geometry& geometry, const State& state, double decay)
    : geometry_(&geometry),
      state_(&state),
      decay_(decay),
      images_(geometry.arrangement.images_within(5 * geometry.arrangement.largest_radius)) {
  std::vector<Circle> circles;
  for (const PairFrame& pair : geometry.close.frames) {
    // A wider neck needs fewer modes outside it, and more work inside.
    const Complex middle = pair.first_center(geometry.tree()) + pair.gap_middle();
    radii_.push_back(
        std::min(std::max(std::sqrt(pair.ratio()), 2 * pair.shape().focus) * pair.unit(),
                 geometry.arrangement.wall_distance(middle, pair.wall())));
    if (fills_container(geometry, pair)) {
      const Wall& wall = geometry.arrangement.walls[pair.wall()];
      circles.push_back({wall.origin, 2 * wall.radius});
      continue;
    }
    circles.push_back({middle, radii_.back()});
  }
  if (!circles.empty()) tree_.emplace(circles, 8);
}

std::optional<Strengths> Necks::strengths_to_compress() const {
  const PairGraph& close = geometry_->close;
  for (std::size_t k = close.first_at_wall; k < close.frames.size(); ++k) {
    if (!fills_container(*geometry_, close.frames[k])) continue;
    Strengths rest(*geometry_);
    rest.add(state_->strengths);
    rest.contacts[k] = {};
    return rest;
  }
  return {};
}

// The compressed flow is huge and steep in a neck. It cancels only if the centres have the very
// bits that they had in the tree.
std::array<Circle, 2> Necks::disks_of(const Visit& visit) const {
  const PairFrame& pair = geometry_->close.frames[tree_.value().original(visit.leaf)];
  std::array disks{geometry_->tree()[pair.disk(0)], geometry_->tree()[pair.disk(1)]};
  if (pair.at_wall()) {
    const Wall& wall = geometry_->arrangement.walls[pair.wall()];
    disks[0].center =
        wall.is_flat() ? wall.image_of(disks[1]).center : pair.first_center(geometry_->tree());
  }
  disks[0].center += visit.image;
  const Complex shift = disks[0].center + pair.offset(0) - disks[1].center;
  disks[1].center +=
      std::ranges::min(images_, {}, [&](Complex image) { return length_squared(image - shift); });
  return disks;
}

std::vector<FlowSample> Necks::change(const Visit& visit, std::span<const Complex> points,
                                      const TwoBodyOperator& flow,
                                      const TwoBodyOperator* pressure) const {
  const PairInFlow pair{geometry_, state_, tree_.value().original(visit.leaf), disks_of(visit)};
  // At a wall, the two forms get the same pressure at the back of the disk.
  std::vector<Complex> all(points.begin(), points.end());
  const bool at_wall = pair.frame().at_wall();
  if (at_wall)
    all.push_back(pair.disks[1].center +
                  pair.frame().axis(1) * std::polar(pair.disks[1].radius, 3.0));
  std::vector<FlowSample> changes = pair.fine(all, decay_, pressure != nullptr);
  const std::vector<FlowSample> coarse = pair.compressed(all, flow);
  const std::vector<FlowSample> for_pressure =
      pressure != nullptr ? pair.compressed(all, *pressure) : coarse;
  for (std::size_t n = 0; n < all.size(); ++n)
    changes[n] = changes[n] - FlowSample{coarse[n].velocity,
                                         {for_pressure[n].slope.real(), coarse[n].slope.imag()}};
  const double constant = at_wall ? changes.back().slope.real() : 0;
  changes.resize(points.size());
  for (FlowSample& one : changes) one.slope -= constant;
  return changes;
}

void Necks::refine(std::span<const Complex> points, const Clusters& clusters,
                   const TwoBodyOperator& flow, const TwoBodyOperator* pressure,
                   std::span<FlowSample> samples) const {
  if (!tree_) return;
  const std::vector<Visit> visits = find_visits(
      *tree_, images_, points, clusters, [&, &necks = *tree_](Index leaf, Complex point) {
        const PairFrame& pair = geometry_->close.frames[necks.original(leaf)];
        const Complex arm = point - pair.first_center(geometry_->tree());
        return length(arm) >= (1 - 1e-6) * pair.radius(0) &&
               length(arm - pair.offset(0)) >= (1 - 1e-6) * pair.radius(1);
      });
  std::vector<std::vector<FlowSample>> changes(visits.size());
  parallel_for(visits.size(), 4, [&](std::size_t k) {
    std::vector<Complex> members;
    for (const Index point : visits[k].points) members.push_back(points[point]);
    changes[k] = change(visits[k], members, flow, pressure);
  });
  for (std::size_t k = 0; k < visits.size(); ++k) {
    for (std::size_t n = 0; n < changes[k].size(); ++n) {
      FlowSample& sample = samples[visits[k].points[n]];
      sample = sample + changes[k][n];
    }
  }
}

}  // namespace peanut
