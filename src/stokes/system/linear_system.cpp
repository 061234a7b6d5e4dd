#include "stokes/system/linear_system.hpp"

#include "control/orders.hpp"
#include "geometry/random.hpp"
#include "numerics/memory.hpp"
#include "stokes/pair/focus.hpp"

namespace peanut {

LinearSystem::LinearSystem(detail::Setup& setup, const Loading& loading, int level,
                           const ContactNetwork* network, std::vector<int> widths)
    : setup_(&setup),
      geometry_(&setup.geometry),
      loading_(&loading),
      network_(network),
      level_(level),
      basis_(setup.basis(level, std::move(widths))),
      tail_scale_(std::sqrt(geometry_->size())) {}

Preconditioner LinearSystem::preconditioner() const {
  const bool net_force_is_set = setup_->options.box || loading_->problem.net_force;
  return {*geometry_, loading_->held, network_, basis_->layout(),
          net_force_is_set ? std::nullopt : std::optional(setup_->log_length)};
}

TwoBodyOperator LinearSystem::make_operator(Product product, Arithmetic arithmetic) const {
  return {*geometry_, round_up(precision_of(product, level_).reach.cell, lane_block),
          setup_->log_length, arithmetic};
}

void LinearSystem::adopt(State& state) const {
  if (state.modes.empty()) state.modes = ModeRows(basis_->layout());
  if (state.modes.layout() != basis_->layout())
    state.modes = resized_modes(state.modes, basis_->layout());
}

void LinearSystem::start(State& state) const {
  adopt(state);
  Preconditioner chooser = preconditioner();
  respond(chooser, state.modes.data(), loading_->loads, state.strengths);
}

void LinearSystem::respond(Preconditioner& chooser, const double* wanted,
                           std::span<const RigidLoad> loads, Strengths& strengths) const {
  chooser.respond(wanted, loads, strengths);
  const auto tail = basis_->layout()->at<ConstModes>(wanted, geometry_->size());
  strengths.uniform_flow = tail[0] / tail_scale_;
}

// A free disk's rigid motion is no equation, and the last row is the net force if that is given.
void LinearSystem::finish_product(const TwoBodyOperator& flow, double* product) const {
  const RowLayout& layout = *basis_->layout();
  parallel_for(geometry_->size(), 4096, [&](std::size_t disk) {
    if (!loading_->held[disk]) layout.at<Modes>(product, disk).clear_rigid();
  });
  const auto tail = layout.at<Modes>(product, geometry_->size());
  std::fill_n(tail.row, tail.size(), 0.0);
  if (loading_->problem.net_force) tail.set(0, tail_scale_ / (8 * pi) * flow.net_force());
}

void LinearSystem::add_strengths(const Strengths& strengths, Outcome& outcome) const {
  const PairGraph& close = geometry_->close;
  std::vector<RigidLoad> loads(close.frames.size());
  parallel_for(loads.size(), 2048, [&](std::size_t k) {
    loads[k] = close.frames[k].stiffness().load(strengths.contacts[k]);
  });
  parallel_for(geometry_->size(), 256, [&](std::size_t disk) {
    std::array<double, std::size_t{4} * lane_block> row{};
    const Modes modes{row.data(), lane_block};
    add_focus_modes(close.frames, close.ends[disk], loads, whole_decay, modes);
    if (!strengths.uncorrected.empty()) modes.add(-1, strengths.uncorrected[disk][-1]);
    outcome.stresslets[disk] -= 4 * pi * geometry_->radius(disk) * modes[-1];
    if (loading_->held[disk])
      outcome.loads[disk] += strengths.loads[disk] - close.less_shares({}, disk, loads);
  });
}

Outcome LinearSystem::with_pending_loads(Outcome outcome) const {
  return with_response(std::move(outcome), residual_);
}

Outcome LinearSystem::with_noise(Outcome outcome, double size) const {
  ModeRows noise(basis_->layout());
  Random random(1);
  for (Index disk = 0; disk < geometry_->size(); ++disk) {
    for (const int n : {-2, -1, 2, 3})
      noise[disk].set(n, size * Complex(random.signed_unit(), random.signed_unit()));
  }
  return with_response(std::move(outcome), noise);
}

Outcome LinearSystem::with_response(Outcome outcome, const ModeRows& wanted) const {
  Strengths pending(*geometry_);
  Preconditioner chooser = preconditioner();
  respond(chooser, wanted.data(), {}, pending);
  add_strengths(pending, outcome);
  return outcome;
}

Outcome LinearSystem::measure(const State& state, Product product) {
  const std::size_t disks = geometry_->size();
  if (geometry_->is_large()) return_free_memory();
  residual_.reshape(basis_->layout());
  TwoBodyOperator flow = make_operator(product, Arithmetic::full);
  flow.apply(basis_->corrections(product), state.modes.data(), state.strengths, residual_.data());
  Outcome outcome{std::vector<RigidMotion>(disks), loading_->loads, std::vector<Complex>(disks),
                  state.strengths.uniform_flow};
  parallel_for(disks, 256, [&](std::size_t disk) {
    const Modes row = residual_[disk];
    std::transform(row.row, row.row + row.size(), row.row, std::negate());
    loading_->add_modes(static_cast<Index>(disk), row);
    const double radius = geometry_->radius(disk);
    if (!loading_->held[disk]) outcome.motions[disk] = -1.0 * motion_of(row, radius);
    Complex mode = state.modes[disk][-1];
    for (const Index end : geometry_->close.ends[disk]) mode += flow.effect(end).stresslet;
    outcome.stresslets[disk] = -4 * pi * radius * mode;
  });
  add_strengths(state.strengths, outcome);
  finish_product(flow, residual_.data());
  if (const auto& net_force = loading_->problem.net_force) {
    const Modes tail = residual_[disks];
    tail.set(0,
             tail_scale_ / (8 * pi * setup_->options.viscosity) * to_complex(*net_force) - tail[0]);
  }
  return outcome;
}

double LinearSystem::residual_peak() const {
  std::vector<double> peaks(geometry_->size());
  parallel_for(peaks.size(), 512, [&](std::size_t disk) {
    const ConstModes modes = residual_[disk];
    for (int n = modes.lowest(); n < modes.width; ++n) peaks[disk] += length(modes[n]);
  });
  return *std::ranges::max_element(peaks);
}

void LinearSystem::add_step(const ModeRows& modes, const Strengths& strengths, double scale,
                            State& state) const {
  state.strengths.add(strengths, scale);
  parallel_for(modes.layout()->count(), 1024, [&](std::size_t k) { add_modes(modes[k], state.modes[k], scale); });
}

GmresResult LinearSystem::iterate(ModeRows& residual, State& state, Approximation approximation,
                                  const GmresOptions& options, double scale) const {
  Strengths step(*geometry_);
  Preconditioner chooser = preconditioner();
  const Corrections& corrections = basis_->corrections(approximation.product);
  TwoBodyOperator flow = make_operator(approximation.product, approximation.arithmetic);
  const GmresResult result = gmres(
      [&](std::span<double> vector) {
        respond(chooser, vector.data(), {}, step);
        flow.apply(corrections, vector.data(), step, vector.data());
        finish_product(flow, vector.data());
      },
      residual.flat(), options);
  respond(chooser, residual.data(), {}, step);
  add_step(residual, step, scale, state);
  return result;
}

// An inexact product gives a disk only the modes of a low level, and leaves its higher ones as they
// are. So one step settles those, and the iteration needs only the short rows.
ModeRows LinearSystem::settle_high_modes(const SharedLayout& low, State& state,
                                         Approximation approximation, double scale) {
  ModeRows rest;
  rest.reshape(low);
  parallel_for(low->count(), 512, [&](std::size_t k) {
    const Modes row = residual_[k];
    for (double& value : std::span(row.row, row.size())) value /= scale;
    copy_modes(row, rest[k]);
    add_modes(rest[k], row, -1);
  });
  Strengths step(*geometry_);
  Preconditioner chooser = preconditioner();
  respond(chooser, residual_.data(), {}, step);
  add_step(residual_, step, scale, state);
  TwoBodyOperator flow = make_operator(approximation.product, approximation.arithmetic);
  flow.apply(basis_->corrections(approximation.product), residual_.data(), step, residual_.data());
  finish_product(flow, residual_.data());
  parallel_for(low->count(), 512, [&](std::size_t k) {
    add_modes(residual_[k], rest[k], -1);
    rest[k].clear_unused();
  });
  residual_ = {};
  return rest;
}

GmresResult LinearSystem::improve(State& state, Approximation approximation, GmresOptions options) {
  // Measured: below this, the step that settles the high modes costs more than the short rows save.
  constexpr int shortened_from = 5;
  const bool is_shortened = approximation.product != Product::exact && level_ >= shortened_from;
  const int level = is_shortened ? lowest_level + 1 : level_;
  const double scale = residual_norm();
  if (level == level_ || !(scale > 0)) return iterate(residual_, state, approximation, options, 1);
  const LinearSystem low(*setup_, *loading_, level, network_, geometry_->widths(level));
  ModeRows rest = settle_high_modes(low.basis_->layout(), state, approximation, scale);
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

}  // namespace peanut
