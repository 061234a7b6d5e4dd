#include "stokes/field/necks.hpp"

#include <algorithm>

#include "stokes/field/fine_flow.hpp"

namespace peanut::stokes {
namespace {

/// The ring around a disk of over half the container's radius is narrow far from the gap too. There
/// the wall reflects high modes beyond any taper, and cancels the lubrication flow as the cube of
/// the ring's width.
bool fills_container(const Geometry& geometry, const PairFrame& pair) {
  return pair.at_wall() &&
         pair.radius(1) * geometry.arrangement.walls[pair.wall].curvature() > accuracy::ring_share;
}

}  // namespace

Necks::Necks(const Geometry& geometry, const State& state, double decay)
    : geometry_(&geometry), state_(&state), decay_(decay) {
  std::vector<Circle> circles;
  for (const PairFrame& pair : geometry.close.frames) {
    const Complex middle = pair.first_center(geometry.tree()) + pair.gap_middle();
    radii_.push_back(std::min(NeckCircles::radius_of(pair.shape()) * pair.unit(),
                              geometry.arrangement.wall_distance(middle, pair.wall)));
    if (fills_container(geometry, pair)) {
      const Wall& wall = geometry.arrangement.walls[pair.wall];
      circles.push_back({wall.origin, 2 * wall.radius});
      continue;
    }
    circles.push_back({middle, radii_.back()});
  }
  circles_ = NeckCircles(geometry.arrangement, circles);
}

std::optional<Strengths> Necks::strengths_to_compress() const {
  const PairGraph& close = geometry_->close;
  for (std::size_t k = close.first_at_wall; k < close.frames.size(); ++k) {
    if (!fills_container(*geometry_, close.frames[k])) continue;
    Strengths rest(*geometry_);
    rest.add(state_->strengths);
    rest.gap_motions[k] = {};
    return rest;
  }
  return {};
}

// The compressed flow is huge and steep in a neck. It cancels only if the centres have the very
// bits that they had in the tree.
std::array<Circle, 2> Necks::disks_of(const Enclosed& neck) const {
  const PairFrame& pair = geometry_->close.frames[neck.circle];
  std::array disks{geometry_->tree()[pair.disk(0)], geometry_->tree()[pair.disk(1)]};
  if (pair.at_wall()) {
    const Wall& wall = geometry_->arrangement.walls[pair.wall];
    disks[0].center =
        wall.is_flat() ? wall.image_of(disks[1]).center : pair.first_center(geometry_->tree());
  }
  disks[0].center += neck.image;
  const Complex shift = disks[0].center + pair.offset(0) - disks[1].center;
  disks[1].center += std::ranges::min(circles_.images(), {},
                                      [&](Complex image) { return length_squared(image - shift); });
  return disks;
}

std::vector<FlowSample> Necks::change(const Enclosed& neck, const TwoBodyOperator& flow,
                                      const TwoBodyOperator* pressure) const {
  const PairInFlow pair{geometry_, state_, neck.circle, disks_of(neck)};
  // At a wall, the two forms get the same pressure at the back of the disk.
  std::vector<Complex> all = neck.points;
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
  changes.resize(neck.points.size());
  for (FlowSample& one : changes) one.slope -= constant;
  return changes;
}

void Necks::refine(const PointTree& points, const TwoBodyOperator& flow,
                   const TwoBodyOperator* pressure, std::span<FlowSample> samples) const {
  const auto is_outside = [&](Index k, Complex point) {
    const PairFrame& pair = geometry_->close.frames[k];
    const Complex arm = point - pair.first_center(geometry_->tree());
    return length(arm) >= (1 - 1e-6) * pair.radius(0) &&
           length(arm - pair.offset(0)) >= (1 - 1e-6) * pair.radius(1);
  };
  circles_.refine(
      points, is_outside, [&](const Enclosed& neck) { return change(neck, flow, pressure); },
      [&](const Enclosed& neck, std::span<const FlowSample> changes) {
        for (std::size_t n = 0; n < changes.size(); ++n)
          samples[neck.members[n]] = samples[neck.members[n]] + changes[n];
      });
}

}  // namespace peanut::stokes
