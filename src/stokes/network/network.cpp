#include "stokes/network/network.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/random.hpp"
#include "plane/geometry/throats.hpp"

namespace peanut::stokes {
namespace {

/// The first solve leaves the rounding of loads as large as the `stiffest` gap's, and each further
/// one a share of the last.
int passes_for(double stiffest, double share) {
  constexpr int most_passes = 5;
  int passes = 2;
  for (double left = 1e-15 * stiffest * share;
       passes < most_passes && left > speed::tolerated_imbalance; left *= share)
    ++passes;
  return passes;
}

/// The block of a linear map from one disk's motion to another's load, without held components.
template <int Size, class Map>
auto block_of(const Map& map, bool row_held, bool column_held) {
  typename BlockCholesky<Size>::Block block{};
  const auto unknowns = [](bool held) { return std::min(Size, held ? 1 : 4); };
  for (int j = 0; j < unknowns(column_held); ++j) {
    std::array<double, 4> unit{};
    unit[j] = 1;
    const std::array<double, 4> load = components(map(from_components(unit)));
    std::copy_n(load.begin(), unknowns(row_held), block.begin() + j * Size);
  }
  return block;
}

}  // namespace

LubricationNetwork::LubricationNetwork(const Geometry& geometry, std::vector<bool> held,
                                       RigidBodies bodies)
    : geometry_(&geometry),
      held_(std::move(held)),
      bodies_(std::move(bodies)),
      wide_(find_throats(geometry.arrangement, geometry.closeness), geometry.tree()) {
  std::vector<Dissection::Edge> edges;
  std::vector<Index> at_walls;
  for (const PairGraph* graph : {&geometry.close, &std::as_const(wide_)}) {
    for (const PairFrame& pair : graph->frames) {
      edges.push_back({pair.disk(0), pair.disk(1)});
      if (pair.at_wall()) at_walls.push_back(pair.disk(1));
    }
  }
  for (const RigidBodies::Members& body : bodies_.members()) {
    for (const RigidBodies::Member& member : std::span(body).subspan(1))
      edges.push_back({body[0].disk, member.disk});
  }
  ground_ = Ground(geometry, held_, edges, at_walls);
  edges.resize(geometry.close.frames.size() + wide_.frames.size());
  const std::vector<Complex> centers = geometry.tree().centers();
  if (std::find(held_.begin(), held_.end(), false) == held_.end()) {
    all_held_.emplace(centers, std::move(edges));
  } else {
    mixed_.emplace(centers, std::move(edges), bodies_);
  }
}

double LubricationNetwork::bytes() const {
  // Each gap has its frame, strain and load, and each disk what the wide gaps radiate, twice.
  const std::vector<int> widths = geometry_->widths(lowest_level);
  const double beside =
      static_cast<double>(100 * geometry_->close.frames.size() + 330 * wide_.frames.size()) +
      64 * std::accumulate(widths.begin(), widths.end(), 0.0);
  return (all_held_ ? all_held_->bytes() : mixed_->bytes()) + beside;
}

template <int Size>
LubricationNetwork::Blocks<Size> LubricationNetwork::assemble() const {
  using Block = typename BlockCholesky<Size>::Block;
  const std::size_t close_count = geometry_->close.frames.size();
  const std::size_t disks = geometry_->size();
  std::vector<Block> on_disks(disks);
  std::vector<Block> on_pairs(close_count + wide_.frames.size());
  const auto coupling = [&](const PairFrame& pair, double share, int to, int from) {
    return block_of<Size>(
        [&](const RigidMotion& motion) {
          const RigidMotion strain = with_leak(pair, pair.relative_motion(from, motion));
          return pair.load_on(to, share * pair.stiffness().load(strain));
        },
        held_[pair.disk(to)], held_[pair.disk(from)]);
  };
  parallel_for(disks, 64, [&](std::size_t disk) {
    auto block = block_of<Size>(
        [&](const RigidMotion& motion) { return ground_.load(disk, motion); }, false, false);
    for (const auto& [graph, share] : graphs()) {
      graph->for_each_of(disk, [&, graph = graph, share = share](std::size_t k, int side) {
        const PairFrame& pair = graph->frames[k];
        for (int from = 0; from < 2; ++from) {
          if (pair.disk(from) != disk) continue;
          const auto part = coupling(pair, share, side, from);
          std::ranges::transform(block, part, block.begin(), std::plus());
        }
      });
    }
    on_disks[disk] = block;
  });
  parallel_for(on_pairs.size(), 128, [&](std::size_t k) {
    const bool close = k < close_count;
    const PairFrame& pair = close ? geometry_->close.frames[k] : wide_.frames[k - close_count];
    on_pairs[k] = coupling(pair, close ? 1 : speed::wide_share, 0, 1);
  });
  return {std::move(on_disks), std::move(on_pairs)};
}

void LubricationNetwork::factor_with_dashpots(Blocks<4> blocks) {
  auto on_disks = std::move(blocks.on_disks);
  auto on_pairs = std::move(blocks.on_pairs);
  BodyFactors& factors = mixed_.value();
  on_pairs.resize(factors.edges().size());
  const bool slides = std::ranges::any_of(
      dashpots_, [](const Dashpot& one) { return one.status.friction_ratio != 0; });
  std::vector<BlockCholesky<4>::Block> opposite(slides ? on_pairs.size() : 0);
  for (std::size_t k = 0; k < opposite.size(); ++k) {
    for (std::size_t i = 0; i < 16; ++i) opposite[k][i] = on_pairs[k][i % 4 * 4 + i / 4];
  }
  for (const Dashpot& dashpot : dashpots_) {
    if (!dashpot.status.closed) continue;
    const auto add = [&](int to, int from, BlockCholesky<4>::Block& block) {
      const auto part = block_of<4>(
          [&](const RigidMotion& motion) {
            return dashpot.load_on(to, dashpot.force_for(dashpot.velocity(from, motion)));
          },
          held_[dashpot.sides.disk(to)], held_[dashpot.sides.disk(from)]);
      std::ranges::transform(block, part, block.begin(), std::plus());
    };
    for (int side = 0; side < 2; ++side) add(side, side, on_disks[dashpot.sides.disk(side)]);
    if (dashpot.sides.at_wall()) continue;
    const std::size_t edge =
        factors.edge_between({dashpot.sides.first, dashpot.sides.second}).value();
    const int leader = factors.edges()[edge][0] == dashpot.sides.disk(0) ? 0 : 1;
    add(leader, 1 - leader, on_pairs[edge]);
    if (slides) add(1 - leader, leader, opposite[edge]);
  }
  factors.factor(on_disks, on_pairs, opposite);
}

void LubricationNetwork::set_dashpots(std::vector<Dashpot> dashpots) {
  const auto acts_alike = [](const Dashpot& a, const Dashpot& b) {
    return a.sides == b.sides && a.normal == b.normal && a.status == b.status;
  };
  const auto closed = [](std::vector<Dashpot> all) {
    std::erase_if(all, [](const Dashpot& dashpot) { return !dashpot.status.closed; });
    return all;
  };
  const bool stands =
      is_factored_ && std::ranges::equal(closed(dashpots), closed(dashpots_), acts_alike);
  dashpots_ = std::move(dashpots);
  if (stands) return;
  std::vector<Dissection::Edge> missing;
  for (const Dashpot& dashpot : dashpots_) {
    if (!dashpot.sides.at_wall() &&
        !mixed_.value().edge_between({dashpot.sides.first, dashpot.sides.second}))
      missing.push_back({dashpot.sides.first, dashpot.sides.second});
  }
  if (!missing.empty()) {
    missing.insert(missing.begin(), mixed_.value().edges().begin(), mixed_.value().edges().end());
    mixed_.emplace(geometry_->tree().centers(), std::move(missing), bodies_);
  }
  if (!is_factored_) return factor();
  if (of_fluid_.on_disks.empty()) of_fluid_ = assemble<4>();
  factor_with_dashpots(of_fluid_);
}

// Factors lose the softest gaps to the rounding of the stiffest, which a leak prevents. But GMRES
// must then find the flows that the leak hides, so it is as small as a trial solve allows.
void LubricationNetwork::factor() {
  constexpr double safe_leak = 1 / accuracy::safe_stiffness;
  const double stiffest = geometry_->stiffest;
  const bool stiff = stiffest > accuracy::safe_stiffness;
  if (all_held_) {
    leak_ = stiff ? safe_leak : 0;
    const Blocks<1> blocks = assemble<1>();
    all_held_->factor(blocks.on_disks, blocks.on_pairs);
  }
  for (; mixed_; leak_ = leak_ == 0 ? speed::leak_step / stiffest : speed::leak_step * leak_) {
    Blocks<4> blocks = assemble<4>();
    if (!dashpots_.empty()) of_fluid_ = blocks;
    factor_with_dashpots(std::move(blocks));
    if (!stiff) break;
    const double left = rounding();
    passes_ = passes_for(stiffest / (1 + leak_ * stiffest), left);
    if (left < speed::tolerated_rounding || speed::leak_step * leak_ > speed::largest_leak) break;
  }
  is_factored_ = true;
  if (leak_ > 0) pockets_ = SealedPockets(*geometry_, held_, bodies_, leak_);
  if (geometry_->arrangement.walls.size() > 1) flux_resistance_ = resistance_to_flux();
}

double LubricationNetwork::resistance_to_flux() const {
  const RigidMotion wall{0, 0, 1};
  std::vector<RigidLoad> loads(geometry_->size());
  for (const auto& [graph, share] : graphs()) {
    for (const PairFrame& pair : graph->frames) {
      if (pair.wall != 1) continue;
      const RigidLoad load = pair.stiffness().load(with_leak(pair, pair.relative_motion(1, wall)));
      loads[pair.disk(1)] += share * pair.load_on(1, load);
    }
  }
  const std::vector<RigidMotion> motions = relax(loads);
  // The jumps of stiff gaps nearly cancel, so the dissipation is the better measure.
  double work = 0;
  for (const auto& [graph, share] : graphs()) {
    for (const PairFrame& pair : graph->frames) {
      const RigidMotion strain =
          pair.relative_motion(0, motions[pair.disk(0)]) +
          pair.relative_motion(1, motions[pair.disk(1)] - (pair.wall == 1 ? wall : RigidMotion{}));
      work += share * power_of(pair.stiffness().load(with_leak(pair, strain)), strain);
    }
  }
  return work;
}

double LubricationNetwork::rounding() const {
  Random random(1);
  std::vector<RigidLoad> loads(geometry_->size());
  for (std::size_t disk = 0; disk < loads.size(); ++disk) {
    const double radius = geometry_->radius(disk);
    loads[disk] = {{random.signed_unit(), random.signed_unit()},
                   random.signed_unit() * radius,
                   random.signed_unit() / radius};
  }
  std::array<double, 2> work{};
  for (double& done : work) {
    const std::vector<RigidMotion> motions = relax(loads);
    for (std::size_t disk = 0; disk < loads.size(); ++disk) {
      const RigidMotion& motion = motions[disk];
      const RigidLoad& load = loads[disk];
      done += power_of(load, motion);
      loads[disk] = load - ground_.load(disk, motion);
    }
    for (const Dashpot& dashpot : dashpots_)
      dashpot.add_loads(dashpot.force_for(-dashpot.velocity_in(motions)), loads);
    for (const auto& [graph, share] : graphs()) {
      std::vector<RigidLoad> on_gaps(graph->frames.size());
      parallel_for(on_gaps.size(), 1024, [&, graph = graph, share = share](std::size_t k) {
        const PairFrame& pair = graph->frames[k];
        const RigidMotion strain = pair.relative_motion(0, motions[pair.disk(0)]) +
                                   pair.relative_motion(1, motions[pair.disk(1)]);
        on_gaps[k] = share * pair.stiffness().load(with_leak(pair, strain));
      });
      parallel_for(loads.size(), 512, [&, graph = graph](std::size_t disk) {
        loads[disk] = graph->less_exact_shares(loads[disk], disk, on_gaps);
      });
    }
  }
  return std::sqrt(std::abs(work[1] / work[0]));
}

std::vector<RigidMotion> LubricationNetwork::relax(std::span<const RigidLoad> loads) const {
  const std::size_t size = all_held_ ? 1 : 4;
  Matrix x(loads.size(), size);
  parallel_for(loads.size(), 4096, [&](std::size_t i) {
    std::copy_n(components(loads[i]).begin(), held_[i] ? 1 : 4, x[i]);
  });
  if (all_held_) all_held_->solve(x.flat());
  if (mixed_) mixed_->solve(x.flat());
  std::vector<RigidMotion> motions(loads.size());
  parallel_for(loads.size(), 4096, [&](std::size_t i) {
    std::array<double, 4> motion{};
    std::copy_n(x[i], size, motion.begin());
    motions[i] = from_components(motion);
  });
  return motions;
}

}  // namespace peanut::stokes
