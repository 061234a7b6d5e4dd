#include "stokes/system/linear_system.hpp"

#include "numerics/random.hpp"
#include "runtime/memory.hpp"
#include "stokes/pair/focus.hpp"

namespace peanut::stokes {
namespace {

/// The rigid motion of a disk that nothing binds is no equation.
void clear_free_motions(const Loading& loading, Unknowns& vector) {
  parallel_for(loading.held.size(), 4096, [&](std::size_t disk) {
    if (!loading.is_bound(disk)) vector[disk].clear_rigid();
  });
}

void add_step(const Unknowns& step, const Strengths& strengths, double scale, State& state) {
  state.strengths.add(strengths, scale);
  state.unknowns.with_parts_of(step,
                               [&](Modes sum, ConstModes part) { add_modes(part, sum, scale); });
}

}  // namespace

Unknowns as_guess(const Loading& loading, const State& state, const Outcome& outcome) {
  Unknowns guess = state.unknowns.resized(state.unknowns.shape());
  if (state.strengths.motions.empty()) return guess;
  const std::vector<RigidMotion> data = loading.free_parts();
  for (Index disk = 0; disk < data.size(); ++disk) {
    if (loading.held[disk]) continue;
    const double radius = loading.geometry().radius(disk);
    const RigidMotion own =
        loading.bodies.binds(disk) ? motion_of(guess[disk], radius) : RigidMotion{};
    set_motion(guess[disk],
               own + state.strengths.motions[disk] - outcome.motions[disk] - data[disk], radius);
  }
  return guess;
}

Outcome solve_network(const Loading& loading, const LubricationNetwork& network) {
  const Geometry& geometry = loading.geometry();
  const Constraints constraints = constraints_of(loading, &network);
  Unknowns wanted(
      {make_layout(std::vector(geometry.size(), 2 * lane_block)), network.dashpots().size()});
  std::vector<RigidMotion> offsets(geometry.size());
  for (Index disk = 0; disk < geometry.size(); ++disk) {
    loading.add_modes(disk, wanted[disk]);
    offsets[disk] = loading.rigid_part(disk);
  }
  for (const auto& constraint : constraints) constraint->start(offsets, true, wanted);
  clear_free_motions(loading, wanted);

  Strengths strengths(geometry);
  strengths.motions.resize(geometry.size());
  Preconditioner(loading, constraints, &network).respond(wanted, loading.loads, strengths);
  Outcome outcome{loading.free_parts(), loading.loads, {}, {}, strengths.contact_forces};
  for (Index disk = 0; disk < geometry.size(); ++disk) {
    const RigidMotion motion = strengths.motions[disk] - outcome.motions[disk];
    outcome.motions[disk] = {motion.linear, motion.angular};
  }
  return outcome;
}

LinearSystem::LinearSystem(const Parts& parts, int level, const std::vector<int>& widths)
    : parts_(parts),
      geometry_(parts.setup),
      loading_(parts.loading),
      level_(level),
      basis_(parts.setup->basis(level, widths)),
      shape_{basis_->layout(), parts.network != nullptr ? parts.network->dashpots().size() : 0} {}

TwoBodyOperator LinearSystem::make_operator(Approximation approximation) const {
  return {*geometry_, round_up(precision_of(approximation.product, level_).reach.cell, lane_block),
          approximation.arithmetic};
}

void LinearSystem::adopt(State& state) const {
  if (state.unknowns.empty()) state.unknowns = Unknowns(shape_);
  if (state.unknowns.shape() != shape_) state.unknowns = state.unknowns.resized(shape_);
}

void LinearSystem::start(State& state) const {
  const bool is_cold = state.unknowns.empty();
  adopt(state);
  if (!parts_.constraints->empty()) {
    std::vector<RigidMotion> offsets = loading_->free_parts();
    for (Index disk = 0; disk < offsets.size(); ++disk)
      offsets[disk] += motion_of(state.unknowns[disk], geometry_->radius(disk));
    for (const auto& constraint : *parts_.constraints)
      constraint->start(offsets, is_cold, state.unknowns);
  }
  clear_free_motions(*loading_, state.unknowns);
  preconditioner().respond(state.unknowns, loading_->loads, state.strengths);
}

void LinearSystem::multiply(TwoBodyOperator& flow, Product product, const Strengths& strengths,
                            Unknowns& vector) const {
  flow.apply(basis_->corrections(product), vector.data(), strengths, vector.data());
  vector.clear_extras();
  for (const auto& constraint : *parts_.constraints)
    constraint->finish_product(flow, strengths, vector);
  clear_free_motions(*loading_, vector);
}

void LinearSystem::add_strengths(const Strengths& strengths, Outcome& outcome) const {
  const PairGraph& close = geometry_->close;
  std::vector<RigidLoad> loads(close.frames.size());
  std::vector<RigidLoad> passed(geometry_->size());
  parallel_for(loads.size(), 2048, [&](std::size_t k) {
    loads[k] = close.frames[k].stiffness().load(strengths.gap_motions[k]);
  });
  parallel_for(geometry_->size(), 64, [&](std::size_t disk) {
    std::array<double, std::size_t{4} * lane_block> row{};
    const Modes modes{row.data(), lane_block};
    add_focus_modes(close.frames, close.ends[disk], loads, whole_decay, modes);
    if (!strengths.uncorrected.empty()) modes.add(-1, strengths.uncorrected[disk][-1]);
    outcome.stresslets[disk] -= 4 * pi * geometry_->radius(disk) * modes[-1];
    if (!loading_->is_bound(disk)) return;
    passed[disk] = strengths.loads[disk] - close.less_shares({}, disk, loads);
    outcome.loads[disk] += passed[disk];
  });
  for (const auto& constraint : *parts_.constraints)
    constraint->add_loads(strengths, passed, outcome);
}

void LinearSystem::add_defect_motions(Outcome& outcome) const {
  Strengths defect(*geometry_);
  defect.motions.resize(geometry_->size());
  preconditioner().respond(residual_, {}, defect);
  for (std::size_t i = 0; i < outcome.motions.size(); ++i)
    outcome.motions[i] += {defect.motions[i].linear, defect.motions[i].angular};
}

Outcome LinearSystem::with_noise(Outcome outcome, double size, int seed) const {
  Unknowns noise(shape_);
  Random random(seed);
  for (Index disk = 0; disk < geometry_->size(); ++disk) {
    for (const int n : {-2, -1, 2, 3})
      noise[disk].set(n, size * Complex(random.signed_unit(), random.signed_unit()));
  }
  return with_response(std::move(outcome), noise, parts_.network);
}

Outcome LinearSystem::with_response(Outcome outcome, const Unknowns& wanted,
                                    const LubricationNetwork* network) const {
  Strengths answer(*geometry_);
  Preconditioner(*loading_, *parts_.constraints, network).respond(wanted, {}, answer);
  add_strengths(answer, outcome);
  return outcome;
}

Outcome LinearSystem::measure(const State& state, Product product) {
  const std::size_t disks = geometry_->size();
  if (geometry_->is_large()) return_free_memory();
  if (residual_.empty()) residual_ = Unknowns(shape_, Uninitialized{});
  TwoBodyOperator flow = make_operator({product, Arithmetic::full});
  flow.apply(basis_->corrections(product), state.unknowns.data(), state.strengths,
             residual_.data());
  Outcome outcome{std::vector<RigidMotion>(disks), loading_->loads, std::vector<Complex>(disks),
                  state.strengths.uniform_flow};
  parallel_for(disks, 64, [&](std::size_t disk) {
    const Modes row = residual_[disk];
    std::transform(row.row, row.row + row.size(), row.row, std::negate());
    loading_->add_modes(static_cast<Index>(disk), row);
    const double radius = geometry_->radius(disk);
    if (!loading_->held[disk])
      outcome.motions[disk] = -1.0 * (motion_of(row, radius) + loading_->idle(disk));
    Complex mode = state.unknowns[disk][-1];
    for (const Index end : geometry_->close.ends[disk]) mode += flow.effect(end).stresslet;
    outcome.stresslets[disk] = -4 * pi * radius * mode;
  });
  residual_.clear_extras();
  for (const auto& constraint : *parts_.constraints)
    constraint->finish_residual(flow, state.strengths, residual_, outcome);
  clear_free_motions(*loading_, residual_);
  add_strengths(state.strengths, outcome);
  return outcome;
}

double LinearSystem::residual_peak() const {
  std::vector<double> peaks(geometry_->size());
  parallel_for(peaks.size(), 512, [&](std::size_t disk) {
    const ConstModes modes = residual_[disk];
    for (int n = modes.lowest(); n < modes.width; ++n) peaks[disk] += length(modes[n]);
  });
  return largest_size(peaks);
}

GmresResult LinearSystem::iterate(Unknowns& residual, State& state, Approximation approximation,
                                  const GmresOptions& options, double scale) const {
  Strengths step(*geometry_);
  Preconditioner chooser = preconditioner();
  TwoBodyOperator flow = make_operator(approximation);
  const GmresResult result = gmres(
      [&](std::span<double> /*residual*/) {
        chooser.respond(residual, {}, step);
        multiply(flow, approximation.product, step, residual);
      },
      residual.flat(), options);
  chooser.respond(residual, {}, step);
  add_step(residual, step, scale, state);
  return result;
}

// An inexact product gives a disk only the modes of a low level, and leaves its higher ones as they
// are. So one step settles those, and the iteration needs only the short rows.
Unknowns LinearSystem::settle_high_modes(const Unknowns::Shape& low, State& state,
                                         Approximation approximation, double scale) {
  Unknowns rest(low, Uninitialized{});
  rest.with_parts_of(residual_, [&](Modes kept, Modes row) {
    for (double& value : std::span(row.row, row.size())) value /= scale;
    copy_modes(row, kept);
    add_modes(kept, row, -1);
  });
  Strengths step(*geometry_);
  preconditioner().respond(residual_, {}, step);
  add_step(residual_, step, scale, state);
  TwoBodyOperator flow = make_operator(approximation);
  multiply(flow, approximation.product, step, residual_);
  rest.with_parts_of(residual_, [](Modes kept, ConstModes product) {
    add_modes(product, kept, -1);
    kept.clear_unused();
  });
  residual_ = {};
  return rest;
}

GmresResult LinearSystem::improve(State& state, Approximation approximation, GmresOptions options) {
  const bool is_shortened =
      approximation.product != Product::exact && level_ >= speed::shortened_from;
  const int level = is_shortened ? lowest_level + 1 : level_;
  const double scale = norm(residual_.flat());
  if (level == level_ || !(scale > 0)) return iterate(residual_, state, approximation, options, 1);
  const LinearSystem low(parts_, level, geometry_->widths(level));
  Unknowns rest = settle_high_modes(low.shape_, state, approximation, scale);
  const double left = norm(rest.flat());
  options.reduction /= left;
  if (options.keep_going) {
    options.keep_going = [left, given = options.keep_going](int iteration, double reached) {
      return given(iteration, left * reached);
    };
  }
  GmresResult result = low.iterate(rest, state, approximation, options, scale);
  ++result.iterations;
  result.reduction *= left;
  return result;
}

}  // namespace peanut::stokes
