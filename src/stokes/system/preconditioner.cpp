#include "stokes/system/preconditioner.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "numerics/taper.hpp"
#include "stokes/modes/conversions.hpp"
#include "stokes/pair/focus.hpp"

namespace peanut::stokes {

Preconditioner::Preconditioner(const Loading& loading, const Constraints& constraints,
                               const LubricationNetwork* network)
    : geometry_(&loading.geometry()),
      held_(&loading.held),
      constraints_(&constraints),
      network_(network) {
  const Geometry& geometry = *geometry_;
  // Held disks cannot give way to what the high modes of a gap would add, so more of them count.
  if (network != nullptr || loading.any_held)
    close_ = Gaps(geometry.close, loading.any_held ? whole_decay : speed::close_decay, 1);
  if (network == nullptr) return;
  // No pair corrects what the wide gaps radiate. If it were cut off early, its highest modes would
  // ring all around the disk, and a much smaller or larger partner could not resolve them.
  const bool ringing_matters = loading.any_held || geometry.size_ratio < speed::alike_from;
  wide_ =
      Gaps(network->wide(), ringing_matters ? whole_decay : speed::wide_decay, speed::wide_share);
  uncorrected_ = make_layout(geometry.widths(ringing_matters ? lowest_level : lowest_level - 1));
}

// The relative motion that each gap lacks once its pair has followed the force-free modes.
void Preconditioner::measure(const NetworkSolve& solve, Gaps& gaps) {
  parallel_chunks(gaps.strains.size(), 64, [&](std::size_t begin, std::size_t end) {
    const std::span pairs = std::span(gaps.graph->frames).subspan(begin, end - begin);
    focus_strains(pairs, solve.wanted->layout(), solve.wanted->data(), gaps.decay,
                  std::span(gaps.strains).subspan(begin, pairs.size()));
    for (std::size_t k = begin; !solve.prescribed.empty() && k < end; ++k) {
      const PairFrame& pair = gaps.graph->frames[k];
      for (int side = 0; side < 2; ++side)
        gaps.strains[k] += pair.relative_motion(side, solve.prescribed[pair.disk(side)]);
    }
  });
  for (std::size_t k = gaps.graph->first_at_wall; k < gaps.strains.size(); ++k) {
    const PairFrame& pair = gaps.graph->frames[k];
    gaps.strains[k].stream -= solve.wall_streams[pair.wall] / pair.unit();
  }
}

// The sealing gaps keep only their free flux, since the drainage accounts for the rest.
void Preconditioner::drain(const SealedPockets::Drainage& drainage) {
  for (Gaps* gaps : {&close_, &wide_}) {
    parallel_for(gaps->strains.size(), 4096, [&](std::size_t k) {
      gaps->strains[k].stream += gaps->graph->frames[k].flux(drainage.streams);
    });
  }
  for (const Index k : network_->pockets().gaps())
    close_.strains[k].stream = close_.graph->frames[k].stiffness().free_flux(close_.strains[k]);
}

void Preconditioner::take_jumps(const SealedPockets::Drainage& drainage,
                                NetworkSolve& solve) const {
  std::vector<RigidLoad>& central = solve.strengths->loads;
  const std::vector<RigidLoad> before = central;
  for (std::size_t disk = 0; disk < central.size(); ++disk)
    central[disk].stream -= drainage.jumps[disk];
  const std::span<const Index> sealing = network_->pockets().gaps();
  std::vector<RigidLoad> loads(close_.loads.size());
  for (std::size_t k = 0; k < sealing.size(); ++k)
    loads[sealing[k]] =
        close_.graph->frames[sealing[k]].stiffness().load({0, 0, drainage.fluxes[k]});
  for (const auto& constraint : *constraints_) constraint->rebalance(before, loads, solve);
}

void Preconditioner::load_gaps(Gaps& gaps, std::span<const RigidMotion> motions) const {
  parallel_for(gaps.strains.size(), 1024, [&](std::size_t k) {
    const PairFrame& pair = gaps.graph->frames[k];
    RigidMotion strain = gaps.strains[k];
    for (int side = 0; side < 2 && !motions.empty(); ++side)
      strain += pair.relative_motion(side, motions[pair.disk(side)]);
    gaps.steps[k] = gaps.share * network_->with_leak(pair, strain);
    gaps.loads[k] = pair.stiffness().load(gaps.steps[k]);
  });
}

void Preconditioner::respond_locally(std::span<const RigidLoad> loads, NetworkSolve& solve) {
  Strengths& strengths = *solve.strengths;
  const std::vector<bool>& held = *held_;
  parallel_for(held.size(), 4096, [&](std::size_t disk) {
    const RigidMotion motion = solve.prescribed_motion(disk);
    strengths.loads[disk] = {8 * pi * motion.linear,
                             4 * pi * square(geometry_->radius(disk)) * motion.angular};
    if (!held[disk] && !loads.empty()) strengths.loads[disk] = loads[disk];
  });
  if (close_.graph == nullptr) return;
  measure(solve, close_);
  parallel_for(close_.strains.size(), 4096, [&](std::size_t k) {
    const PairFrame& pair = close_.graph->frames[k];
    strengths.gap_motions[k] =
        held[pair.disk(0)] && held[pair.disk(1)]
            ? pair.stiffness().relaxed(close_.strains[k], std::numeric_limits<double>::infinity())
            : RigidMotion{};
  });
  // Rounding leaves a trace of a jump, which a vortex must balance.
  parallel_for(held.size(), 1024, [&](std::size_t disk) {
    close_.graph->for_each_of(disk, [&](std::size_t k, int side) {
      const PairFrame& pair = close_.graph->frames[k];
      RigidLoad share = pair.load_on(side, pair.stiffness().load(strengths.gap_motions[k]));
      strengths.loads[disk].stream -= share.stream;
    });
  });
}

void Preconditioner::respond(const Unknowns& wanted, std::span<const RigidLoad> loads,
                             Strengths& strengths) {
  strengths.uniform_flow = wanted.uniform_flow();
  NetworkSolve solve{network_, &wanted, &strengths};
  for (const auto& constraint : *constraints_) constraint->prescribe(solve);
  if (network_ == nullptr) return respond_locally(loads, solve);
  measure(solve, close_);
  measure(solve, wide_);
  const SealedPockets::Drainage drainage = network_->pockets().drain(close_.strains);
  const std::span<const Index> sealing = network_->pockets().gaps();
  if (!sealing.empty()) drain(drainage);

  // What the close pairs leave of a disk's load goes to its centre. Were the solve exact, that
  // would equal the load of the wide gaps and the ground.
  const std::size_t disks = geometry_->size();
  std::vector<RigidLoad>& central = strengths.loads;

  std::vector<RigidLoad> grounded = network_->ground().drift_loads(loads);
  grounded.resize(disks);
  load_gaps(close_, {});
  load_gaps(wide_, {});
  std::ranges::fill(central, RigidLoad{});
  std::ranges::copy(loads, central.begin());
  if (!sealing.empty()) take_jumps(drainage, solve);
  solve.unbalanced.resize(disks);
  parallel_for(disks, 512, [&](std::size_t disk) {
    solve.unbalanced[disk] = wide_.graph->less_shares(
        close_.graph->less_shares(central[disk] - grounded[disk], disk, close_.loads), disk,
        wide_.loads);
  });
  for (const auto& constraint : *constraints_) constraint->press(solve);
  relax(std::move(grounded), solve);
  for (std::size_t k = 0; k < sealing.size(); ++k)
    strengths.gap_motions[sealing[k]].stream += drainage.fluxes[k];
  for (const auto& constraint : *constraints_) constraint->bear(solve);
  radiate_uncorrected(solve);
}

void Preconditioner::relax(std::vector<RigidLoad> grounded, NetworkSolve& solve) {
  Strengths& strengths = *solve.strengths;
  std::vector<RigidLoad>& central = strengths.loads;
  std::ranges::fill(strengths.gap_motions, RigidMotion{});
  std::ranges::fill(strengths.motions, RigidMotion{});
  solve.wide_loads.resize(wide_.loads.size());
  for (int pass = 1; pass <= network_->passes(); ++pass) {
    const bool last = pass == network_->passes();
    const std::vector<RigidMotion> motions = network_->relax(solve.unbalanced);
    for (Gaps* gaps : {&close_, &wide_}) {
      load_gaps(*gaps, motions);
      if (!last) std::ranges::fill(gaps->strains, RigidMotion{});
    }
    std::ranges::transform(strengths.gap_motions, close_.steps, strengths.gap_motions.begin(),
                           std::plus());
    std::ranges::transform(solve.wide_loads, wide_.loads, solve.wide_loads.begin(), std::plus());
    for (std::size_t i = 0; i < strengths.motions.size(); ++i) strengths.motions[i] += motions[i];
    for (const auto& constraint : *constraints_) constraint->yield(motions, pass == 1, solve);

    std::vector<RigidLoad> before = std::exchange(central, std::move(solve.unbalanced));
    parallel_for(central.size(), 512, [&](std::size_t disk) {
      central[disk] = close_.graph->less_exact_shares(before[disk], disk, close_.loads);
    });
    for (const auto& constraint : *constraints_) constraint->rebalance(before, close_.loads, solve);
    solve.unbalanced = std::move(before);
    parallel_for(last ? 0 : central.size(), 512, [&](std::size_t disk) {
      grounded[disk] += network_->ground().load(disk, motions[disk]);
      solve.unbalanced[disk] =
          wide_.graph->less_shares(central[disk] - grounded[disk], disk, solve.wide_loads);
    });
  }
}

void Preconditioner::radiate_uncorrected(NetworkSolve& solve) const {
  Strengths& strengths = *solve.strengths;
  strengths.uncorrected.reshape(uncorrected_);
  parallel_for(geometry_->size(), 64, [&](std::size_t disk) {
    const Modes modes = strengths.uncorrected[disk];
    std::fill_n(modes.row, modes.size(), 0.0);
    add_focus_modes(wide_.graph->frames, wide_.graph->ends[disk], solve.wide_loads, wide_.decay,
                    modes);
    if (const auto& ring = geometry_->domain->annulus; ring && ring->disk() == disk)
      strengths.loads[disk] += ring->respond((*solve.wanted)[disk], (*held_)[disk], modes);
    modes.clear_unused();
    // A narrow row is resolved by every partner. A wide one is cut off smoothly, so that it rings
    // only near the gaps.
    constexpr int sharpest = 14;
    if (modes.width > 3 * lane_block)
      rotate_tapered(modes, 1, shared_taper(modes.width, std::min(modes.width / 4, sharpest)),
                     modes);
  });
}

}  // namespace peanut::stokes
