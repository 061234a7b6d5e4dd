#include "stokes/network/network.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "control/orders.hpp"
#include "geometry/throats.hpp"

namespace peanut {
namespace {

// The stream function comes first, as the only unknown of a held disk.
std::array<double, 4> components(const RigidLoad& r) {
  return {r.stream, r.linear.real(), r.linear.imag(), r.angular};
}

RigidMotion from_components(const std::array<double, 4>& c) { return {{c[1], c[2]}, c[3], c[0]}; }

std::vector<Index> group_leaders(std::size_t disks, const PairGraph& close, const PairGraph& wide) {
  std::vector<Index> leaders(disks);
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto find = [&](Index disk) {
    while (leaders[disk] != disk) disk = leaders[disk] = leaders[leaders[disk]];
    return disk;
  };
  for (const PairGraph* graph : {&close, &wide}) {
    for (const PairFrame& pair : graph->frames) leaders[find(pair.disk(0))] = find(pair.disk(1));
  }
  for (Index disk = 0; disk < disks; ++disk) leaders[disk] = find(disk);
  return leaders;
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

ContactNetwork::ContactNetwork(const Geometry& geometry, std::vector<bool> held)
    : geometry_(&geometry),
      held_(std::move(held)),
      wide_(find_throats(geometry.arrangement, geometry.close_gap), geometry.tree()),
      leaders_(group_leaders(geometry.size(), geometry.close, wide_)),
      grounds_(geometry.size()) {
  std::vector<double> sizes(geometry.size());
  for (const Index leader : leaders_) ++sizes[leader];
  for (std::size_t i = 0; i < sizes.size(); ++i) grounds_[i] = 1 / sizes[leaders_[i]];
  std::vector<Complex> centers(geometry.size());
  for (Index i = 0; i < centers.size(); ++i) centers[i] = geometry.tree()[i].center;
  std::vector<Dissection::Edge> edges;
  for (const PairGraph* graph : {&geometry.close, &std::as_const(wide_)}) {
    for (const PairFrame& pair : graph->frames) edges.push_back({pair.disk(0), pair.disk(1)});
  }
  if (std::find(held_.begin(), held_.end(), false) == held_.end()) {
    all_held_.emplace(centers, std::move(edges));
  } else {
    mixed_.emplace(centers, std::move(edges));
  }
}

double ContactNetwork::bytes() const {
  // A solve keeps the couplings of every gap, and what the wide ones radiate.
  const double scale = Orders(Orders::lowest_level, geometry_->probe_radius).width / 16.0;
  const bool any_held = std::find(held_.begin(), held_.end(), true) != held_.end();
  const auto beside = static_cast<double>(1100 * geometry_->close.frames.size() +
                                          750 * wide_.frames.size() + 550 * held_.size());
  return (all_held_ ? all_held_->bytes() : mixed_->bytes()) + (any_held ? 4 : 1) * scale * beside;
}

RigidLoad ContactNetwork::ground_load(std::size_t disk, const RigidMotion& motion) const {
  return grounds_[disk] * RigidLoad{8 * pi * motion.linear,
                                    4 * pi * square(geometry_->radius(disk)) * motion.angular,
                                    leaders_[disk] == disk ? motion.stream / grounds_[disk] : 0};
}

template <int Size>
void ContactNetwork::assemble(BlockCholesky<Size>& factors) const {
  using Block = typename BlockCholesky<Size>::Block;
  const std::size_t close_count = geometry_->close.frames.size();
  const std::size_t disks = geometry_->size();
  std::vector<Block> on_disks(disks);
  std::vector<Block> on_pairs(close_count + wide_.frames.size());
  const auto coupling = [&](const PairFrame& pair, double share, int to, int from) {
    return block_of<Size>(
        [&](const RigidMotion& motion) {
          const RigidMotion strain =
              pair.stiffness().relaxed(pair.relative_motion(from, motion), leak);
          return pair.load_on(to, share * pair.stiffness().load(strain));
        },
        held_[pair.disk(to)], held_[pair.disk(from)]);
  };
  parallel_for(disks, 256, [&](std::size_t disk) {
    auto block = block_of<Size>(
        [&](const RigidMotion& motion) { return ground_load(disk, motion); }, false, false);
    for (const PairGraph* graph : {&geometry_->close, &wide_}) {
      graph->for_each_of(disk, [&](std::size_t k, int side) {
        const PairFrame& pair = graph->frames[k];
        for (int from = 0; from < 2; ++from) {
          if (pair.disk(from) != disk) continue;
          const auto part = coupling(pair, graph == &wide_ ? wide_share : 1, side, from);
          std::ranges::transform(block, part, block.begin(), std::plus());
        }
      });
    }
    on_disks[disk] = block;
  });
  parallel_for(on_pairs.size(), 512, [&](std::size_t k) {
    const bool close = k < close_count;
    const PairFrame& pair = close ? geometry_->close.frames[k] : wide_.frames[k - close_count];
    on_pairs[k] = coupling(pair, close ? 1 : wide_share, 0, 1);
  });
  factors.factor(on_disks, on_pairs);
}

void ContactNetwork::factor() {
  if (all_held_) assemble(*all_held_);
  if (mixed_) assemble(*mixed_);
}

std::vector<RigidMotion> ContactNetwork::relax(std::span<const RigidLoad> loads) const {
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

}  // namespace peanut
