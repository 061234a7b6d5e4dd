#include "stokes/network/body_factors.hpp"

#include <algorithm>

namespace peanut::stokes {
namespace {

using Block = BodyFactors::Block;

Block transposed(const Block& block) {
  Block result{};
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = block[k % 4 * 4 + k / 4];
  return result;
}

/// A load that acts `arm` away, as the unknowns at the start of the arm feel it.
std::array<double, 4> gathered(const double* load, Complex arm) {
  return components(gather_load({{load[1], load[2]}, load[3], load[0]}, arm));
}

/// The same for each column.
Block gather_rows(Block block, Complex arm) {
  for (std::size_t k = 0; k < block.size(); k += 4)
    std::ranges::copy(gathered(&block[k], arm), &block[k]);
  return block;
}

/// Only the row of the stream function.
Block first_row(const Block& block) {
  Block result{};
  for (std::size_t k = 0; k < block.size(); k += 4) result[k] = block[k];
  return result;
}

Dissection::Edge rising(Dissection::Edge edge) {
  return {std::min(edge[0], edge[1]), std::max(edge[0], edge[1])};
}

}  // namespace

BodyFactors::BodyFactors(std::vector<Complex> centers, std::vector<Dissection::Edge> edges,
                         const RigidBodies& bodies)
    : carriers_(carriers_of(centers.size(), bodies)),
      factors_(order(std::move(centers), std::move(edges))) {}

std::vector<BodyFactors::Carrier> BodyFactors::carriers_of(std::size_t disks,
                                                           const RigidBodies& bodies) {
  std::vector<Carrier> carriers(bodies.empty() ? 0 : disks);
  for (Index disk = 0; disk < carriers.size(); ++disk) carriers[disk].disk = disk;
  for (const RigidBodies::Members& body : bodies.members()) {
    const RigidBodies::Member middle = std::ranges::min(
        body, {}, [](const RigidBodies::Member& member) { return length(member.arm); });
    for (const RigidBodies::Member& member : body)
      carriers[member.disk] = {middle.disk, member.arm - middle.arm};
  }
  return carriers;
}

template <class Add>
void BodyFactors::split(Dissection::Edge disks, const Block& block, const Add& add) const {
  const auto by_rows = [&](Index disk, const Block& whole, const auto& take) {
    const Carrier& carrier = carriers_[disk];
    if (carrier.disk == disk) return take(disk, whole);
    take(carrier.disk, gather_rows(whole, carrier.arm));
    take(disk, first_row(whole));
  };
  by_rows(disks[0], block, [&](Index row, const Block& rows) {
    by_rows(disks[1], transposed(rows),
            [&](Index column, const Block& part) { add(row, column, transposed(part)); });
  });
}

BlockCholesky<4> BodyFactors::order(std::vector<Complex> centers,
                                    std::vector<Dissection::Edge> edges) {
  if (carriers_.empty()) return {centers, std::move(edges)};
  edges_ = std::move(edges);
  std::vector<Dissection::Edge> joined;
  for (std::size_t k = 0; k < edges_.size(); ++k) {
    given_.emplace(rising(edges_[k]), k);
    for (const Index first : {edges_[k][0], carriers_[edges_[k][0]].disk}) {
      for (const Index second : {edges_[k][1], carriers_[edges_[k][1]].disk})
        joined.push_back(rising({first, second}));
    }
  }
  for (Index disk = 0; disk < carriers_.size(); ++disk)
    joined.push_back(rising({disk, carriers_[disk].disk}));
  std::ranges::sort(joined);
  joined.erase(std::unique(joined.begin(), joined.end()), joined.end());
  return {centers, std::move(joined)};
}

std::optional<std::size_t> BodyFactors::edge_between(Dissection::Edge nodes) const {
  if (carriers_.empty()) return factors_.edge_between(nodes);
  const auto found = given_.find(rising(nodes));
  return found == given_.end() ? std::nullopt : std::optional(found->second);
}

void BodyFactors::factor(std::span<const Block> on_nodes, std::span<const Block> on_edges,
                         std::span<const Block> opposite) {
  if (carriers_.empty()) return factors_.factor(on_nodes, on_edges, opposite);
  const std::vector<Dissection::Edge>& joined = factors_.edges();
  std::vector<Block> diagonal(on_nodes.size());
  std::vector<Block> above(joined.size());
  std::vector<Block> below(opposite.empty() ? 0 : joined.size());
  const auto add = [&](Index row, Index column, const Block& part) {
    if (row > column && below.empty()) return;
    Block& sum = row == column
                     ? diagonal[row]
                     : (row < column ? above : below)[factors_.edge_between({row, column}).value()];
    std::ranges::transform(sum, part, sum.begin(), std::plus());
  };
  for (Index disk = 0; disk < on_nodes.size(); ++disk) {
    split({disk, disk}, on_nodes[disk], add);
    for (std::size_t k = 1; k < 4 && carriers_[disk].disk != disk; ++k) diagonal[disk][5 * k] = 1;
  }
  for (std::size_t k = 0; k < edges_.size(); ++k) {
    const auto [first, second] = edges_[k];
    if (first == second) continue;
    split({first, second}, on_edges[k], add);
    split({second, first}, opposite.empty() ? transposed(on_edges[k]) : opposite[k], add);
  }
  factors_.factor(diagonal, above, below);
}

void BodyFactors::solve(std::span<double> x) const {
  const auto row = [&](std::size_t disk) { return x.subspan(4 * disk, 4); };
  for (std::size_t disk = 0; disk < carriers_.size(); ++disk) {
    const auto [carrier, arm] = carriers_[disk];
    if (carrier == disk) continue;
    std::ranges::transform(row(carrier), gathered(row(disk).data(), arm), row(carrier).begin(),
                           std::plus());
    std::ranges::fill(row(disk).subspan(1), 0);
  }
  factors_.solve(x);
  for (std::size_t disk = 0; disk < carriers_.size(); ++disk) {
    const auto [carrier, arm] = carriers_[disk];
    if (carrier == disk) continue;
    const std::span<const double> whole = row(carrier);
    const RigidMotion own =
        move_motion(from_components({whole[0], whole[1], whole[2], whole[3]}), arm);
    std::ranges::copy(components({own.linear, own.angular, own.stream + row(disk)[0]}),
                      row(disk).begin());
  }
}

}  // namespace peanut::stokes
