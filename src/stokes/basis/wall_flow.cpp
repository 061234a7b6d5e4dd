#include "stokes/basis/wall_flow.hpp"

#include "stokes/modes/conversions.hpp"

namespace peanut::stokes {
namespace {

/// The terms of a node's series that still count when they reach a wall.
int terms_at(const Wall& wall, const Circle& circle, int width, Reach reach) {
  const double rate = circle.radius / wall.distance(circle.center);
  if (!(rate > 0 && rate < Plan::separation)) return width;
  return std::min(width,
                  4 + static_cast<int>(reach.leaf * std::log(Plan::separation) / std::log(rate)));
}

}  // namespace

WallFlow::WallFlow(const Geometry& geometry, int cell_width) : geometry_(&geometry) {
  for (const Mirror& mirror : geometry.domain->mirrors) {
    if (mirror.tree) images_.emplace_back(*mirror.tree, cell_width);
  }
}

SharedLayout WallFlow::layout_of(const Mirror& mirror, const Sources& sources) const {
  const CircleTree& disks = geometry_->tree();
  std::vector<int> widths;
  for (const Mirror::Image& image : mirror.images) {
    double terms = terms_at(mirror.wall, disks[image.node], (*sources.disks)[image.node].width,
                            sources.corrections->reach()) +
                   2;
    if (!mirror.wall.is_flat() && disks.is_leaf(image.node)) {
      // Inversion crowds the modes on the side that faces the fluid.
      const double share =
          disks[image.node].radius / length(disks[image.node].center - mirror.wall.origin);
      terms = (terms * (1 + share) + 6 * std::cbrt(terms * share)) / (1 - share) +
              sources.corrections->reach().cell * std::log(Plan::separation) / std::log(share);
    }
    widths.push_back(image.reflects ? round_up(static_cast<int>(terms), lane_block)
                                    : (*sources.ends)[2 * image.pair].width);
    if (image.is_twin)
      widths.back() = std::max(widths.back(), (*sources.ends)[2 * image.pair].width);
  }
  return make_layout(widths);
}

Reflected WallFlow::reflection(const Mirror& mirror, const Mirror::Image& image,
                               const Sources& sources) const {
  const ConstSeries whole = (*sources.disks)[image.node];
  const Circle& circle = geometry_->tree()[image.node];
  if (image.pair < 0 || !sources.corrections->is_spread(image.pair))
    return {mirror.wall, circle, whole,
            terms_at(mirror.wall, circle, whole.width, sources.corrections->reach())};
  // The two halves of the lubrication flow rest on the wall by themselves.
  std::vector<double> rest(whole.row, whole.row + std::size_t{4} * whole.width);
  add_to_outgoing((*sources.ends)[half_row(geometry_->close, image.pair)], -1,
                  {rest.data(), whole.width});
  return {mirror.wall, circle, {rest.data(), whole.width}, whole.width};
}

RigidMotion WallFlow::fill(const Mirror& mirror, Index leaf, const Sources& sources,
                           Series series) const {
  const Mirror::Image& image = mirror.images[leaf];
  std::fill_n(series.row, 4 * series.width, 0.0);
  RigidMotion rigid;
  if (image.reflects)
    rigid = reflection(mirror, image, sources).add_outgoing(mirror.tree.value()[leaf], series);
  if (!image.is_twin || !sources.corrections->is_spread(image.pair)) return rigid;
  add_to_outgoing((*sources.ends)[2 * image.pair], 1, series);
  return rigid + beside_halves(image.pair);
}

void WallFlow::reflect(const Sources& sources, double mean_velocity, Arithmetic arithmetic) {
  const CircleTree& disks = geometry_->tree();
  const PairGraph& close = geometry_->close;
  // Reflection raises the order of every pole by two.
  Reach reach = sources.corrections->reach();
  reach.least += 2;
  rigid_ = {};
  own_rigid_.assign(close.frames.size() - close.first_at_wall, {});
  // The halves vanish at infinity, which lies on a line but not on a circle.
  beside_halves_.assign(own_rigid_.size(), {});
  for (std::size_t k = close.first_at_wall;
       k < close.frames.size() && !geometry_->domain->mirrors[0].wall.is_flat(); ++k) {
    if (!sources.corrections->is_spread(k)) continue;
    const LubricationFlow lubrication(geometry_->profiles[k], sources.gap_motions[k]);
    beside_halves_[k - close.first_at_wall] =
        -1.0 * close.frames[k].about_center(0, lubrication.on_first_side());
  }
  for (std::size_t side = 0; side < images_.size(); ++side) {
    const Mirror& mirror = geometry_->domain->mirrors[side];
    RaggedRows<SeriesRow>& leaves = images_[side].leaves();
    leaves.reshape(layout_of(mirror, sources));
    std::vector<RigidMotion> rigids(mirror.images.size());
    parallel_for(rigids.size(), 16, [&](std::size_t leaf) {
      rigids[leaf] = fill(mirror, static_cast<Index>(leaf), sources, leaves[leaf]);
    });
    for (Index leaf = 0; leaf < rigids.size(); ++leaf) {
      const auto about = [&](Index node) {
        return move_motion(rigids[leaf], disks[node].center - images_[side].tree()[leaf].center);
      };
      const Mirror::Image& image = mirror.images[leaf];
      rigid_ += about(disks.root());
      if (image.pair >= 0) own_rigid_[image.pair - close.first_at_wall] += about(image.node);
    }
    images_[side].gather(reach, arithmetic);
  }
  central_.clear();
  for (const Mirror::Image& image : geometry_->domain->mirrors[0].central)
    central_.push_back(reflection(geometry_->domain->mirrors[0], image, sources));

  const std::optional<Lattice>& cell = geometry_->arrangement.lattice;
  if (!cell) return;
  rigid_ = {};  // summed over all periods
  if (!channel_) channel_.emplace(*cell, reach.cell);
  channel_->solve(geometry_->domain->mirrors, images_, mean_velocity);
  // The pressure also jumps across each spread lubrication flow.
  pressure_gradient_ = channel_->pressure_gradient();
  for (std::size_t k = close.first_at_wall; k < close.frames.size(); ++k) {
    const PairFrame& pair = close.frames[k];
    if (!sources.corrections->is_spread(k)) continue;
    pressure_gradient_ += (pair.wall - 0.5) / cell->shortest() *
                          pair.load_on(1, pair.stiffness().load(sources.gap_motions[k])).stream;
  }
}

void WallFlow::add_smooth(Index source, const Circle& target, Series incoming) const {
  if (channel_) {
    channel_->add_incoming(target, incoming);
  } else {
    central_[source].add_incoming(target, incoming.width, incoming);
  }
}

Surroundings WallFlow::surroundings(const CircleTree& targets, const WallPlan& plan) const {
  Surroundings around;
  for (std::size_t side = 0; side < images_.size(); ++side)
    around.feeds.push_back({&images_[side], &plan.plans[side]});
  around.add = [this, &targets, &plan](Index node, bool with_near, Series incoming) {
    const Circle& target = targets[node];
    for (const WallPlan::Arrival& arrival : plan.arrivals[node]) {
      if (with_near || arrival.is_smooth) add_smooth(arrival.source, target, incoming);
    }
    const CircleTree& disks = geometry_->tree();
    if (node == targets.root())
      add_rigid(move_motion(rigid_, target.center - disks[disks.root()].center), target.radius,
                incoming);
  };
  return around;
}

FlowSample WallFlow::near_part(const WallPlan& plan, Index leaf, Complex point) const {
  return sample_of([&](Series incoming) {
    for (const WallPlan::Arrival& arrival : plan.arrivals[leaf]) {
      if (!arrival.is_smooth) add_smooth(arrival.source, {point, 1}, incoming);
    }
  });
}

void WallFlow::add_far(const FarImages& far, Series incoming) const {
  const Complex center = geometry_->tree()[geometry_->tree().root()].center;
  std::vector<Shift> shifts;
  for (const SourceSeries& images : images_) {
    const Index root = images.tree().root();
    shifts.push_back({images[root], images.tree()[root].radius, center - images.tree()[root].center,
                      images.tree_terms(), images.tree_terms()});
  }
  Matrix both(1, std::size_t{4} * incoming.width);
  translate(Translation::outgoing_to_outgoing, shifts, far.radius(), {both.data(), incoming.width});
  far.add({both.data(), incoming.width}, far.radius(), incoming);
}

void WallFlow::add_own(std::size_t pair, ConstSeries rest, int rest_terms, int terms,
                       Series incoming) const {
  const PairFrame& frame = geometry_->close.frames[pair];
  const Circle& disk = geometry_->tree()[frame.disk(1)];
  Reflected(geometry_->domain->mirrors[frame.wall].wall, disk, rest, rest_terms)
      .add_incoming(disk, terms, incoming);
  add_rigid(-1.0 * own_rigid_[pair - geometry_->close.first_at_wall], disk.radius, incoming);
}

}  // namespace peanut::stokes
