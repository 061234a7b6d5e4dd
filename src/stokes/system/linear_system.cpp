#include "stokes/system/linear_system.hpp"

#include "numerics/random.hpp"
#include "plane/orders.hpp"
#include "runtime/memory.hpp"
#include "stokes/pair/focus.hpp"

namespace peanut {
namespace {

SharedLayout with_touches(const SharedLayout& layout, std::size_t touches) {
  if (touches == 0) return layout;
  std::vector<int> widths(layout->count());
  for (std::size_t k = 0; k < widths.size(); ++k) widths[k] = layout->width(k);
  widths.back() = round_up(static_cast<int>(touches) + 1, lane_block);
  return make_layout(widths);
}

Complex center_of_area(const Joints::Members& body) {
  Complex sum;
  double area = 0;
  for (const auto& [disk, arm, radius] : body) {
    sum += square(radius) * arm;
    area += square(radius);
  }
  return sum / area;
}

}  // namespace

ModeRows as_guess(const Geometry& geometry, const Loading& loading, const State& state,
                  const Outcome& outcome) {
  ModeRows guess = resized_modes(state.modes, state.modes.layout());
  if (state.strengths.motions.empty()) return guess;
  const std::vector<RigidMotion> data = loading.free_parts();
  for (Index disk = 0; disk < data.size(); ++disk) {
    if (loading.held[disk]) continue;
    const double radius = geometry.radius(disk);
    const RigidMotion own =
        loading.joints.binds(disk) ? motion_of(guess[disk], radius) : RigidMotion{};
    set_motion(guess[disk],
               own + state.strengths.motions[disk] - outcome.motions[disk] - data[disk], radius);
  }
  return guess;
}

LinearSystem::LinearSystem(detail::Setup& setup, const Loading& loading, int level,
                           const ContactNetwork* network, std::vector<int> widths)
    : setup_(&setup),
      geometry_(&setup.geometry),
      loading_(&loading),
      network_(network),
      level_(level),
      basis_(setup.basis(level, std::move(widths))),
      layout_(with_touches(basis_->layout(), touches().size())) {}

Preconditioner LinearSystem::preconditioner(const ContactNetwork* network) const {
  const bool net_force_is_set =
      setup_->options.box || geometry_->has_walls() || loading_->problem.net_force;
  return {*geometry_, loading_->held, network, layout_,
          net_force_is_set ? std::nullopt : std::optional(setup_->log_length)};
}

TwoBodyOperator LinearSystem::make_operator(Product product, Arithmetic arithmetic) const {
  return {*geometry_, round_up(precision_of(product, level_).reach.cell, lane_block),
          setup_->log_length, arithmetic};
}

void LinearSystem::adopt(State& state) const {
  if (state.modes.empty()) state.modes = ModeRows(layout_);
  if (state.modes.layout() != layout_) state.modes = resized_modes(state.modes, layout_);
}

void LinearSystem::start(State& state) const {
  const bool is_cold = state.modes.empty();
  adopt(state);
  if (geometry_->is_channel() && (is_cold || loading_->drive.sets_flux))
    state.modes[geometry_->size()].set(0, tail_scale(*geometry_) * wanted_whole());
  const std::vector<RigidMotion> data =
      touches().empty() ? std::vector<RigidMotion>() : loading_->free_parts();
  const auto offset = [&](Index disk) {
    return motion_of(state.modes[disk], geometry_->radius(disk)) + data[disk];
  };
  int mode = 0;
  for (const Touch& touch : touches()) {
    state.modes[geometry_->size()].set(
        ++mode, touch.velocity(offset) - touch.imposed + touch.rest_force / touch.stiffness);
  }
  loading_->clear_free_motions(*layout_, state.modes.data());
  Preconditioner chooser = preconditioner(network_);
  chooser.respond(state.modes.data(), loading_->loads, state.strengths);
}

Complex LinearSystem::wanted_whole() const {
  if (const auto& force = loading_->problem.net_force)
    return to_complex(*force) / (8 * pi * setup_->options.viscosity);
  return geometry_->is_channel() ? loading_->drive.rough_velocity(*geometry_, network_) : 0;
}

Complex LinearSystem::whole_of(const TwoBodyOperator& flow, const Strengths& strengths) const {
  if (loading_->problem.net_force) return flow.net_force() / (8 * pi);
  if (!geometry_->is_channel()) return 0;
  const ChannelDrive found{loading_->drive.sets_flux, strengths.uniform_flow.real(),
                           flow.walls().value().pressure_gradient()};
  return found.rough_velocity(*geometry_, network_);
}

// A free disk's rigid motion is no equation. The last row has those of the touches, and that of
// the whole.
void LinearSystem::finish_product(Complex whole, std::span<const Complex> forces,
                                  double* product) const {
  const auto tail = layout_->at<Modes>(product, geometry_->size());
  std::fill_n(tail.row, tail.size(), 0.0);
  const auto motion = [&](Index disk) {
    return motion_of(layout_->at<ConstModes>(product, disk), geometry_->radius(disk));
  };
  for (std::size_t k = 0; k < forces.size(); ++k) {
    const Touch& touch = touches()[k];
    tail.set(static_cast<int>(k) + 1,
             touch.grip.held_part(touch.velocity(motion) + forces[k] / touch.stiffness));
  }
  loading_->clear_free_motions(*layout_, product);
  tail.set(0, tail_scale(*geometry_) * whole);
}

void LinearSystem::add_strengths(const Strengths& strengths, Outcome& outcome) const {
  const PairGraph& close = geometry_->close;
  std::vector<RigidLoad> loads(close.frames.size());
  std::vector<RigidLoad> passed(geometry_->size());
  parallel_for(loads.size(), 2048, [&](std::size_t k) {
    loads[k] = close.frames[k].stiffness().load(strengths.contacts[k]);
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
  outcome.touches.resize(strengths.touches.size());
  for (std::size_t k = 0; k < strengths.touches.size(); ++k) {
    const Touch& touch = touches()[k];
    outcome.touches[k] += strengths.touches[k];
    outcome.solid_stresslet += touch.stresslet(strengths.touches[k]);
    for (int side = 0; side < 2; ++side) {
      const Index disk = touch.disks[side];
      outcome.stresslets[disk] += touch.stresslet(strengths.touches[k]) / 2.0;
      const RigidLoad load = touch.load_on(side, strengths.touches[k]);
      if (!loading_->is_bound(disk)) outcome.loads[disk] += load;
      passed[disk] = passed[disk] - load;
    }
  }
  const std::vector<Joints::Members>& bodies = loading_->joints.bodies();
  outcome.joint_stresslets.resize(bodies.size());
  for (std::size_t k = 0; k < bodies.size(); ++k) {
    const Complex center = center_of_area(bodies[k]);
    for (const Joints::Member& member : bodies[k])
      outcome.joint_stresslets[k] += moment_of(passed[member.disk].linear, member.arm - center);
  }
}

void LinearSystem::add_pending_motions(Outcome& outcome) const {
  Strengths pending(*geometry_);
  pending.motions.resize(geometry_->size());
  Preconditioner chooser = preconditioner(network_);
  chooser.respond(residual_.data(), {}, pending);
  for (std::size_t i = 0; i < outcome.motions.size(); ++i)
    outcome.motions[i] += {pending.motions[i].linear, pending.motions[i].angular};
}

Outcome LinearSystem::with_pending_loads(Outcome outcome, const ContactNetwork* network) const {
  return with_response(std::move(outcome), residual_, network);
}

Outcome LinearSystem::with_noise(Outcome outcome, double size, int seed) const {
  ModeRows noise(layout_);
  Random random(seed);
  for (Index disk = 0; disk < geometry_->size(); ++disk) {
    for (const int n : {-2, -1, 2, 3})
      noise[disk].set(n, size * Complex(random.signed_unit(), random.signed_unit()));
  }
  return with_response(std::move(outcome), noise, network_);
}

Outcome LinearSystem::with_response(Outcome outcome, const ModeRows& wanted,
                                    const ContactNetwork* network) const {
  Strengths pending(*geometry_);
  Preconditioner chooser = preconditioner(network);
  chooser.respond(wanted.data(), {}, pending);
  add_strengths(pending, outcome);
  return outcome;
}

Outcome LinearSystem::measure(const State& state, Product product) {
  const std::size_t disks = geometry_->size();
  if (geometry_->is_large()) return_free_memory();
  residual_.reshape(layout_);
  TwoBodyOperator flow = make_operator(product, Arithmetic::full);
  flow.apply(basis_->corrections(product), state.modes.data(), state.strengths, residual_.data());
  Outcome outcome{std::vector<RigidMotion>(disks), loading_->loads, std::vector<Complex>(disks),
                  state.strengths.uniform_flow};
  parallel_for(disks, 64, [&](std::size_t disk) {
    const Modes row = residual_[disk];
    std::transform(row.row, row.row + row.size(), row.row, std::negate());
    loading_->add_modes(static_cast<Index>(disk), row);
    const double radius = geometry_->radius(disk);
    if (!loading_->held[disk])
      outcome.motions[disk] = -1.0 * (motion_of(row, radius) + loading_->idle(disk));
    Complex mode = state.modes[disk][-1];
    for (const Index end : geometry_->close.ends[disk]) mode += flow.effect(end).stresslet;
    outcome.stresslets[disk] = -4 * pi * radius * mode;
  });
  for (const Joints::Members& body : loading_->joints.bodies()) {
    const RigidMotion whole = Joints::fit(
        body, [&](const Joints::Member& member) { return outcome.motions[member.disk]; });
    for (const Joints::Member& member : body) {
      outcome.motions[member.disk] = Joints::motion_at(member, whole);
      outcome.loads[member.disk] = {};
    }
  }
  add_strengths(state.strengths, outcome);
  if (geometry_->is_channel())
    outcome.pressure_gradient = loading_->drive.sets_flux ? flow.walls().value().pressure_gradient()
                                                          : loading_->drive.pressure_gradient;
  std::vector<Complex> lacking(touches().size());
  const auto idle = [&](Index disk) { return loading_->idle(disk); };
  std::ranges::transform(
      touches(), state.strengths.touches, lacking.begin(), [&](const Touch& touch, Complex force) {
        return touch.rest_force - force - touch.stiffness * (touch.imposed - touch.velocity(idle));
      });
  finish_product(wanted_whole() - whole_of(flow, state.strengths), lacking, residual_.data());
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

void LinearSystem::add_step(const ModeRows& modes, const Strengths& strengths, double scale,
                            State& state) const {
  state.strengths.add(strengths, scale);
  parallel_for(modes.layout()->count(), 1024,
               [&](std::size_t k) { add_modes(modes[k], state.modes[k], scale); });
}

GmresResult LinearSystem::iterate(ModeRows& residual, State& state, Approximation approximation,
                                  const GmresOptions& options, double scale) const {
  Strengths step(*geometry_);
  Preconditioner chooser = preconditioner(network_);
  const Corrections& corrections = basis_->corrections(approximation.product);
  TwoBodyOperator flow = make_operator(approximation.product, approximation.arithmetic);
  const GmresResult result = gmres(
      [&](std::span<double> vector) {
        chooser.respond(vector.data(), {}, step);
        flow.apply(corrections, vector.data(), step, vector.data());
        finish_product(whole_of(flow, step), step.touches, vector.data());
      },
      residual.flat(), options);
  chooser.respond(residual.data(), {}, step);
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
  Preconditioner chooser = preconditioner(network_);
  chooser.respond(residual_.data(), {}, step);
  add_step(residual_, step, scale, state);
  TwoBodyOperator flow = make_operator(approximation.product, approximation.arithmetic);
  flow.apply(basis_->corrections(approximation.product), residual_.data(), step, residual_.data());
  finish_product(whole_of(flow, step), step.touches, residual_.data());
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
  ModeRows rest = settle_high_modes(low.layout_, state, approximation, scale);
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
