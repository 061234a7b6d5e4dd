#include "stokes/network/preconditioner.hpp"

#include <algorithm>
#include <limits>

#include "numerics/dense.hpp"
#include "stokes/modes/conversions.hpp"

namespace peanut {
namespace {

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

Preconditioner::Gaps::Gaps(const PairGraph& pairs, int coupling_width, double stiffness_share,
                           bool single_precision)
    : graph(&pairs),
      width(coupling_width),
      share(stiffness_share),
      couplings(single_precision ? 0 : 2 * pairs.frames.size(), std::size_t{8} * width,
                Uninitialized{}),
      rounded_couplings(single_precision ? 2 * pairs.frames.size() : 0, std::size_t{8} * width,
                        Uninitialized{}),
      strains(pairs.frames.size()),
      loads(pairs.frames.size()) {
  parallel_chunks(2 * pairs.frames.size(), 256, [&](std::size_t begin, std::size_t end) {
    std::vector<double> scratch(couplings.columns());
    for (std::size_t k = begin; k < end; ++k) {
      fill_coupling(pairs.frames[k / 2].shape(), static_cast<int>(k % 2), width,
                    single_precision ? scratch.data() : couplings[k]);
      if (single_precision) std::ranges::copy(scratch, rounded_couplings[k]);
    }
  });
}

const double* Preconditioner::Gaps::coupling(std::size_t pair, int side, double* scratch) const {
  if (rounded_couplings.empty()) return couplings[2 * pair + side];
  promote(rounded_couplings[2 * pair + side], scratch, rounded_couplings.columns());
  return scratch;
}

Preconditioner::Preconditioner(const Geometry& geometry, const std::vector<bool>& held,
                               const ContactNetwork* network, int width,
                               std::optional<double> log_length)
    : geometry_(&geometry), held_(&held), network_(network), width_(width) {
  // Free disks give way to what the high modes of a gap would add; held ones need them counted,
  // and in double precision, since the fluxes around a sealed pocket must cancel.
  const bool any_held = std::find(held.begin(), held.end(), true) != held.end();
  const auto width_of = [&](int level) {
    return std::min(width, Orders(level, geometry.probe_radius).width);
  };
  if (network != nullptr || any_held)
    close_ = Gaps(geometry.close, any_held ? width : width_of(2), 1, !any_held);
  if (any_held && log_length) far_drag_ = far_drag(geometry, held, *log_length);
  if (network != nullptr)
    wide_ =
        Gaps(network->wide(), width_of(any_held ? 2 : 1), ContactNetwork::wide_share, !any_held);
}

RigidMotion Preconditioner::wanted_motion(const double* wanted, std::size_t disk) const {
  if (!(*held_)[disk]) return {};
  return motion_of({wanted + disk * 4 * width_, width_}, geometry_->radius(disk));
}

// The relative motion that each gap lacks once its pair has followed the force-free modes.
void Preconditioner::measure(const double* wanted, Gaps& gaps) const {
  parallel_chunks(gaps.strains.size(), 256, [&](std::size_t begin, std::size_t end) {
    Matrix own(3, std::size_t{4} * gaps.width, Uninitialized{});
    for (std::size_t k = begin; k < end; ++k) {
      const PairFrame& pair = gaps.graph->frames[k];
      RigidMotion strain;
      for (int side = 0; side < 2; ++side) {
        const double* row = wanted + std::size_t{4} * width_ * pair.disk(side);
        for (std::size_t part = 0; part < 4; ++part) {
          std::copy_n(row + part * width_, gaps.width, own.data() + part * gaps.width);
        }
        rotate_modes(own.data(), gaps.width, pair.axis(side), own.data());
        strain += pair.relative_motion(side, wanted_motion(wanted, pair.disk(side))) -
                  coupled_motion(gaps.coupling(k, side, own[1]), gaps.width, own.data());
      }
      gaps.strains[k] = strain;
      gaps.loads[k] = gaps.share *
                      pair.stiffness().load(pair.stiffness().relaxed(strain, ContactNetwork::leak));
    }
  });
}

RigidLoad Preconditioner::total_load(const Gaps& gaps, std::size_t disk) {
  RigidLoad total;
  gaps.graph->for_each_of(disk, [&](std::size_t k, int side) {
    total += gaps.graph->frames[k].load_on(side, gaps.loads[k]);
  });
  return total;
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
  if (network_ == nullptr) {
    respond_locally(wanted, loads, strengths);
    return;
  }
  const auto applied = [&](std::size_t disk) { return loads.empty() ? RigidLoad{} : loads[disk]; };
  measure(wanted, close_);
  measure(wanted, wide_);
  std::vector<RigidLoad> unbalanced(geometry_->size());
  parallel_for(unbalanced.size(), 512, [&](std::size_t disk) {
    unbalanced[disk] = applied(disk) - total_load(close_, disk) - total_load(wide_, disk);
  });
  const std::vector<RigidMotion> motions = network_->relax(unbalanced);
  for (Gaps* gaps : {&close_, &wide_}) {
    parallel_for(gaps->strains.size(), 1024, [&](std::size_t k) {
      const PairFrame& pair = gaps->graph->frames[k];
      const RigidMotion strain = gaps->strains[k] + pair.relative_motion(0, motions[pair.disk(0)]) +
                                 pair.relative_motion(1, motions[pair.disk(1)]);
      gaps->strains[k] = gaps->share * pair.stiffness().relaxed(strain, ContactNetwork::leak);
      gaps->loads[k] = pair.stiffness().load(gaps->strains[k]);
    });
  }
  strengths.contacts = close_.strains;
  // Each disk's loads add up exactly, whatever rounding the network's solve has left.
  parallel_for(motions.size(), 512, [&](std::size_t disk) {
    RigidLoad load = applied(disk) - total_load(close_, disk);
    if ((*held_)[disk]) {
      const RigidLoad own =
          total_load(wide_, disk) + network_->ground_load(disk, wanted_motion(wanted, disk));
      load = {own.linear, own.angular, load.stream};
    }
    strengths.loads[disk] = load;
  });
  if (far_drag_ != 0) match_net_force(wanted, strengths);
  radiate_wide_gaps(strengths);
}

void Preconditioner::match_net_force(const double* wanted, Strengths& strengths) const {
  Complex velocity;
  Complex grounded;
  double count = 0;
  for (std::size_t disk = 0; disk < held_->size(); ++disk) {
    if (!(*held_)[disk]) continue;
    const RigidMotion motion = wanted_motion(wanted, disk);
    velocity += motion.linear;
    grounded += network_->ground_load(disk, motion).linear;
    ++count;
  }
  const Complex share = (far_drag_ * velocity / count - grounded) / count;
  for (std::size_t disk = 0; disk < held_->size(); ++disk) {
    if ((*held_)[disk]) strengths.loads[disk].linear += share;
  }
}

void Preconditioner::radiate_wide_gaps(Strengths& strengths) const {
  const std::size_t row = std::size_t{4} * wide_.width;
  if (strengths.uncorrected.empty()) {
    strengths.uncorrected = Matrix(geometry_->size(), row, Uninitialized{});
  }
  parallel_chunks(geometry_->size(), 128, [&](std::size_t begin, std::size_t end) {
    Matrix own(3, row, Uninitialized{});
    for (std::size_t disk = begin; disk < end; ++disk) {
      std::fill_n(strengths.uncorrected[disk], row, 0.0);
      wide_.graph->for_each_of(disk, [&](std::size_t k, int side) {
        contact_multipoles(wide_.coupling(k, side, own[1]), wide_.width, wide_.loads[k],
                           own.data());
        rotate_modes(own.data(), wide_.width, std::conj(wide_.graph->frames[k].axis(side)),
                     own.data());
        add_scaled(1, own.data(), strengths.uncorrected[disk], row);
      });
    }
  });
}

}  // namespace peanut
