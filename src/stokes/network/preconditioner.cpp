#include "stokes/network/preconditioner.hpp"

#include <algorithm>
#include <limits>

#include "numerics/taper.hpp"
#include "plane/orders.hpp"
#include "stokes/modes/conversions.hpp"
#include "stokes/pair/focus.hpp"

namespace peanut {
namespace {

// Measured: for free disks, further modes of a close or of a wide gap save no iteration.
constexpr double free_decay = 7;
constexpr double wide_decay = 3.5;
// Down to this ratio of radii, every disk resolves the lowest level's modes of its partners.
constexpr double alike_from = 0.5;

/// That of one disk as large as the held ones together. It is negative beyond the reference
/// length, and GMRES would pay for a wrong sign in every cycle.
double far_drag(const Geometry& geometry, const std::vector<bool>& held, double log_length) {
  const Complex origin = geometry.tree()[geometry.tree().root()].center;
  Complex mean;
  double spread = 0;
  double count = 0;
  for (Index disk = 0; disk < held.size(); ++disk) {
    if (!held[disk]) continue;
    mean += geometry.tree()[disk].center - origin;
    spread +=
        length_squared(geometry.tree()[disk].center - origin) + square(geometry.radius(disk)) / 2;
    ++count;
  }
  const double radius_squared = 2 * (spread / count - length_squared(mean / count));
  const double mobility =
      1 + 2 * log_length -
      std::log(std::max(radius_squared, square(geometry.arrangement.smallest_radius)));
  return 8 * pi / std::copysign(std::max(std::abs(mobility), 0.5), mobility);
}

}  // namespace

Preconditioner::Preconditioner(const Geometry& geometry, const std::vector<bool>& held,
                               const ContactNetwork* network, SharedLayout layout,
                               std::optional<double> log_length)
    : geometry_(&geometry),
      held_(&held),
      any_held_(std::find(held.begin(), held.end(), true) != held.end()),
      has_joints_(network != nullptr && !network->joints().empty()),
      network_(network),
      layout_(std::move(layout)) {
  // Held disks cannot give way to what the high modes of a gap would add, so more of them count.
  if (network != nullptr || any_held_)
    close_ = Gaps(geometry.close, any_held_ ? whole_decay : free_decay, 1);
  if (any_held_ && log_length) far_drag_ = far_drag(geometry, held, *log_length);
  if (network == nullptr) return;
  // No pair corrects what the wide gaps radiate. If it were cut off early, its highest modes would
  // ring all around the disk, and a much smaller or larger partner could not resolve them.
  const bool ringing_matters = any_held_ || geometry.probe_radius < alike_from;
  wide_ =
      Gaps(network->wide(), ringing_matters ? whole_decay : wide_decay, ContactNetwork::wide_share);
  uncorrected_ = make_layout(geometry.widths(ringing_matters ? lowest_level : lowest_level - 1));
}

RigidMotion Preconditioner::wanted_motion(const double* wanted, std::size_t disk) const {
  if (!(*held_)[disk] && !(has_joints_ && network_->joints().binds(disk))) return {};
  return motion_of(layout_->at<ConstModes>(wanted, disk), geometry_->radius(disk));
}

Complex Preconditioner::uniform_flow(const double* wanted) const {
  return layout_->at<ConstModes>(wanted, geometry_->size())[0] / tail_scale(*geometry_);
}

// The relative motion that each gap lacks once its pair has followed the force-free modes.
void Preconditioner::measure(const double* wanted, Gaps& gaps) const {
  parallel_chunks(gaps.strains.size(), 64, [&](std::size_t begin, std::size_t end) {
    const std::span pairs = std::span(gaps.graph->frames).subspan(begin, end - begin);
    focus_strains(pairs, *layout_, wanted, gaps.decay,
                  std::span(gaps.strains).subspan(begin, pairs.size()));
    for (std::size_t k = begin; (any_held_ || has_joints_) && k < end; ++k) {
      const PairFrame& pair = gaps.graph->frames[k];
      for (int side = 0; side < 2; ++side)
        gaps.strains[k] += pair.relative_motion(side, wanted_motion(wanted, pair.disk(side)));
    }
  });
  if (!geometry_->is_channel()) return;
  // The upper wall's stream function is the channel's flux.
  const Lattice& cell = geometry_->arrangement.lattice.value();
  const double flux = uniform_flow(wanted).real() * cell.area() / cell.shortest();
  for (std::size_t k = gaps.graph->first_at_wall; k < gaps.strains.size(); ++k) {
    const PairFrame& pair = gaps.graph->frames[k];
    if (pair.wall() == 1) gaps.strains[k].stream -= flux / pair.unit();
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
                                std::span<RigidLoad> central) const {
  const std::vector<RigidLoad> before(central.begin(), central.end());
  for (std::size_t disk = 0; disk < central.size(); ++disk)
    central[disk].stream -= drainage.jumps[disk];
  const std::span<const Index> sealing = network_->pockets().gaps();
  std::vector<RigidLoad> loads(close_.loads.size());
  for (std::size_t k = 0; k < sealing.size(); ++k)
    loads[sealing[k]] =
        close_.graph->frames[sealing[k]].stiffness().load({0, 0, drainage.fluxes[k]});
  balance_bodies(before, loads, central);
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

void Preconditioner::press_touches(const double* wanted, Strengths& strengths) const {
  const auto tail = layout_->at<ConstModes>(wanted, geometry_->size());
  strengths.touches.clear();
  int mode = 0;
  for (const Touch& touch : network_->touches()) {
    strengths.touches.push_back(touch.force_for(
        tail[++mode] - touch.velocity([&](Index disk) { return wanted_motion(wanted, disk); })));
  }
  if (mode > 0) strengths.motions.resize(geometry_->size());
  std::ranges::fill(strengths.motions, RigidMotion{});
}

void Preconditioner::respond_locally(const double* wanted, std::span<const RigidLoad> loads,
                                     Strengths& strengths) {
  const std::vector<bool>& held = *held_;
  parallel_for(held.size(), 4096, [&](std::size_t disk) {
    const RigidMotion motion = wanted_motion(wanted, disk);
    strengths.loads[disk] = {8 * pi * motion.linear,
                             4 * pi * square(geometry_->radius(disk)) * motion.angular};
    if (!held[disk] && !loads.empty()) strengths.loads[disk] = loads[disk];
  });
  if (close_.graph == nullptr) return;
  measure(wanted, close_);
  parallel_for(close_.strains.size(), 4096, [&](std::size_t k) {
    const PairFrame& pair = close_.graph->frames[k];
    strengths.contacts[k] =
        held[pair.disk(0)] && held[pair.disk(1)]
            ? pair.stiffness().relaxed(close_.strains[k], std::numeric_limits<double>::infinity())
            : RigidMotion{};
  });
  // Rounding leaves a trace of a jump, which a vortex must balance.
  parallel_for(held.size(), 1024, [&](std::size_t disk) {
    close_.graph->for_each_of(disk, [&](std::size_t k, int side) {
      const PairFrame& pair = close_.graph->frames[k];
      RigidLoad share = pair.load_on(side, pair.stiffness().load(strengths.contacts[k]));
      strengths.loads[disk].stream -= share.stream;
    });
  });
}

void Preconditioner::respond(const double* wanted, std::span<const RigidLoad> loads,
                             Strengths& strengths) {
  strengths.uniform_flow = uniform_flow(wanted);
  if (network_ == nullptr) {
    respond_locally(wanted, loads, strengths);
    return;
  }
  measure(wanted, close_);
  measure(wanted, wide_);
  const SealedPockets::Drainage drainage = network_->pockets().drain(close_.strains);
  const std::span<const Index> sealing = network_->pockets().gaps();
  if (!sealing.empty()) drain(drainage);

  // What the close pairs leave of a disk's load goes to its centre. Were the solve exact, that
  // would equal the load of the wide gaps and the ground.
  const std::size_t disks = geometry_->size();
  std::vector<RigidLoad>& central = strengths.loads;
  std::vector<RigidLoad> unbalanced(disks);
  std::vector<RigidLoad> grounded = network_->ground().drift_loads(loads);
  grounded.resize(disks);
  load_gaps(close_, {});
  load_gaps(wide_, {});
  std::ranges::fill(central, RigidLoad{});
  std::ranges::copy(loads, central.begin());
  if (!sealing.empty()) take_jumps(drainage, central);
  parallel_for(disks, 512, [&](std::size_t disk) {
    unbalanced[disk] = wide_.graph->less_shares(
        close_.graph->less_shares(central[disk] - grounded[disk], disk, close_.loads), disk,
        wide_.loads);
  });
  press_touches(wanted, strengths);
  const std::span<const Touch> touches = network_->touches();
  for (std::size_t k = 0; k < touches.size(); ++k)
    touches[k].add_loads(strengths.touches[k], unbalanced);
  std::ranges::fill(strengths.contacts, RigidMotion{});
  std::vector<RigidLoad> wide_loads(wide_.loads.size());
  for (int pass = 1; pass <= network_->passes(); ++pass) {
    const bool last = pass == network_->passes();
    const std::vector<RigidMotion> motions = network_->relax(unbalanced);
    for (Gaps* gaps : {&close_, &wide_}) {
      load_gaps(*gaps, motions);
      if (!last) std::ranges::fill(gaps->strains, RigidMotion{});
    }
    std::ranges::transform(strengths.contacts, close_.steps, strengths.contacts.begin(),
                           std::plus());
    std::ranges::transform(wide_loads, wide_.loads, wide_loads.begin(), std::plus());
    for (std::size_t k = 0; k < touches.size(); ++k) {
      const Complex step = touches[k].force_for(-touches[k].velocity_in(motions));
      strengths.touches[k] += step;
      touches[k].add_loads(pass == 1 ? strengths.touches[k] : step, central);
    }
    for (std::size_t i = 0; i < strengths.motions.size(); ++i) strengths.motions[i] += motions[i];
    const std::vector<RigidLoad> before = has_joints_ ? central : std::vector<RigidLoad>();
    parallel_for(disks, 512, [&](std::size_t disk) {
      central[disk] = close_.graph->less_exact_shares(central[disk], disk, close_.loads);
    });
    balance_bodies(before, close_.loads, central);
    parallel_for(last ? 0 : disks, 512, [&](std::size_t disk) {
      grounded[disk] += network_->ground().load(disk, motions[disk]);
      unbalanced[disk] = wide_.graph->less_shares(central[disk] - grounded[disk], disk, wide_loads);
    });
  }
  for (std::size_t k = 0; k < sealing.size(); ++k)
    strengths.contacts[sealing[k]].stream += drainage.fluxes[k];
  parallel_for(disks, 512, [&](std::size_t disk) {
    if (!(*held_)[disk]) return;
    const RigidLoad own = network_->ground().load(disk, wanted_motion(wanted, disk)) -
                          wide_.graph->less_shares({}, disk, wide_loads);
    central[disk] = {own.linear, own.angular, central[disk].stream};
  });
  pass_through_joints(wanted, wide_loads, central);
  if (far_drag_ != 0) match_net_force(wanted, strengths);
  radiate_uncorrected(wanted, wide_loads, strengths);
}

// The members' loads can be 1e16 times their sum, whose rounding would move the body, and show in
// no residual. With its pressure jump, the two shares of a gap within the body cancel. So those
// gaps are left out, and the jumps that remain on the members are taken away again.
void Preconditioner::balance_bodies(std::span<const RigidLoad> before,
                                    std::span<const RigidLoad> loads,
                                    std::span<RigidLoad> central) const {
  const Joints& joints = network_->joints();
  parallel_for(joints.bodies().size(), 256, [&](std::size_t k) {
    ExactLoad sum;
    for (const Joints::Member& member : joints.bodies()[k]) {
      sum.add(before[member.disk], {member.arm});
      sum.add({0, 0, -central[member.disk].stream}, {member.arm});
      central[member.disk] = {0, 0, central[member.disk].stream};
      close_.graph->for_each_of(member.disk, [&](std::size_t gap, int side) {
        const PairFrame& pair = close_.graph->frames[gap];
        if (!joints.join_at(pair.disk(0), pair.disk(1), pair.offset(0)))
          pair.take_share(side, loads[gap], member.arm, sum);
      });
    }
    Joints::spread(joints.bodies()[k], sum.value(), central);
  });
}

void Preconditioner::pass_through_joints(const double* wanted,
                                         std::span<const RigidLoad> wide_loads,
                                         std::span<RigidLoad> central) const {
  const std::vector<Joints::Members>& bodies = network_->joints().bodies();
  parallel_for(bodies.size(), 256, [&](std::size_t k) {
    RigidLoad rest;
    for (const auto& [disk, arm, radius] : bodies[k]) {
      const RigidLoad own = network_->ground().drag(disk, wanted_motion(wanted, disk)) -
                            wide_.graph->less_shares({}, disk, wide_loads);
      rest += gather_load({central[disk].linear - own.linear, central[disk].angular - own.angular},
                          arm);
      central[disk] = {own.linear, own.angular, central[disk].stream};
    }
    Joints::spread(bodies[k], rest, central);
  });
}

void Preconditioner::match_net_force(const double* wanted, Strengths& strengths) const {
  Complex velocity;
  Complex grounded;
  double count = 0;
  for (std::size_t disk = 0; disk < held_->size(); ++disk) {
    if (!(*held_)[disk]) continue;
    const RigidMotion motion = wanted_motion(wanted, disk);
    velocity += motion.linear;
    grounded += network_->ground().load(disk, motion).linear;
    ++count;
  }
  const Complex share = (far_drag_ * velocity / count - grounded) / count;
  for (std::size_t disk = 0; disk < held_->size(); ++disk) {
    if ((*held_)[disk]) strengths.loads[disk].linear += share;
  }
}

void Preconditioner::radiate_uncorrected(const double* wanted, std::span<const RigidLoad> loads,
                                         Strengths& strengths) const {
  strengths.uncorrected.reshape(uncorrected_);
  parallel_for(geometry_->size(), 64, [&](std::size_t disk) {
    const Modes modes = strengths.uncorrected[disk];
    std::fill_n(modes.row, modes.size(), 0.0);
    add_focus_modes(wide_.graph->frames, wide_.graph->ends[disk], loads, wide_.decay, modes);
    if (const auto& ring = geometry_->annulus; ring && ring->disk() == disk)
      strengths.loads[disk] +=
          ring->respond(layout_->at<ConstModes>(wanted, disk), (*held_)[disk], modes);
    modes.clear_unused();
    // A narrow row is resolved by every partner. A wide one is cut off smoothly, so that it rings
    // only near the gaps.
    constexpr int sharpest = 14;
    if (modes.width > 3 * lane_block)
      rotate_tapered(modes, 1, shared_taper(modes.width, std::min(modes.width / 4, sharpest)),
                     modes);
  });
}

}  // namespace peanut
