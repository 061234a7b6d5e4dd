#include "stokes/network/pockets.hpp"

#include "numerics/exact_sum.hpp"

namespace peanut::stokes {

SealedPockets::SealedPockets(const Geometry& geometry, const std::vector<bool>& held,
                             const RigidBodies& bodies, double leak)
    : geometry_(&geometry) {
  std::vector<Dissection::Edge> edges;
  // In these, the walls are one more node.
  std::vector<Dissection::Edge> with_walls;
  for (Index k = 0; k < geometry.close.frames.size(); ++k) {
    const PairFrame& pair = geometry.close.frames[k];
    const bool are_joined = pair.disk(0) != pair.disk(1) && bodies.join(pair.disk(0), pair.disk(1));
    if (!are_joined && (!held[pair.disk(0)] || !held[pair.disk(1)])) continue;
    if (leak * pair.flux_stiffness() < speed::tolerated_leak) continue;
    gaps_.push_back(k);
    edges.push_back({pair.disk(0), pair.disk(1)});
    with_walls.push_back({pair.at_wall() ? geometry.size() : pair.disk(0), pair.disk(1)});
  }
  if (gaps_.empty()) return;
  const std::vector<Index> leaders = group_leaders(geometry.size() + 1, with_walls);
  std::size_t forest = 0;
  for (Index disk = 0; disk < leaders.size(); ++disk) forest += leaders[disk] == disk ? 0 : 1;
  if (gaps_.size() == forest) {
    gaps_.clear();
    return;
  }
  factors_.emplace(geometry.tree().centers(), std::move(edges));
  factor(leaders);
}

void SealedPockets::factor(std::span<const Index> leaders) {
  std::vector<BlockCholesky<1>::Block> on_disks(geometry_->size());
  std::vector<BlockCholesky<1>::Block> on_gaps(gaps_.size());
  for (std::size_t k = 0; k < gaps_.size(); ++k) {
    const PairFrame& pair = frame(k);
    if (pair.disk(0) == pair.disk(1) && !pair.at_wall()) continue;
    const double stiffness = pair.stiffness().to_flux() / square(pair.unit());
    on_gaps[k] = {-stiffness};
    for (int side = pair.first_side(); side < 2; ++side) on_disks[pair.disk(side)][0] += stiffness;
  }
  // The jumps of a group sum to zero, so holding one of its disks changes only a constant.
  for (Index disk = 0; disk < on_disks.size(); ++disk) {
    if (leaders[disk] == disk && disk != leaders.back()) on_disks[disk][0] += 1 + on_disks[disk][0];
  }
  factors_->factor(on_disks, on_gaps);
}

// Jumps reach 1e16 times the loads of open gaps, and what is left of them must cancel over a group.
std::vector<double> SealedPockets::sum_jumps(std::span<const double> fluxes) const {
  std::vector<ExactSum> sums(geometry_->size());
  for (std::size_t k = 0; k < gaps_.size(); ++k) {
    const PairFrame& pair = frame(k);
    const double jump = pair.stiffness().to_flux() * fluxes[k] / pair.unit();
    if (!pair.at_wall()) sums[pair.disk(0)].add(-jump);
    sums[pair.disk(1)].add(jump);
  }
  std::vector<double> values(sums.size());
  std::ranges::transform(sums, values.begin(), &ExactSum::value);
  return values;
}

SealedPockets::Drainage SealedPockets::drain(std::span<const RigidMotion> strains) const {
  Drainage drainage;
  if (!factors_) return drainage;
  auto& [streams, jumps, fluxes] = drainage;
  for (std::size_t k = 0; k < gaps_.size(); ++k) {
    const RigidMotion& strain = strains[gaps_[k]];
    fluxes.push_back(strain.stream - frame(k).stiffness().free_flux(strain));
  }
  streams = sum_jumps(fluxes);
  for (double& stream : streams) stream = -stream;
  factors_->solve(streams);
  for (std::size_t k = 0; k < gaps_.size(); ++k) fluxes[k] += frame(k).flux(streams);
  jumps = sum_jumps(fluxes);
  return drainage;
}

}  // namespace peanut::stokes
