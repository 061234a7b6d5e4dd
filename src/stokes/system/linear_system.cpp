#include "stokes/system/linear_system.hpp"

#include "control/orders.hpp"
#include "geometry/random.hpp"
#include "numerics/dense.hpp"
#include "stokes/pair/focus.hpp"

namespace peanut {

LinearSystem::LinearSystem(detail::Setup& setup, const Loading& loading, int level,
                           const ContactNetwork* network)
    : geometry_(&setup.geometry),
      loading_(&loading),
      viscosity_(setup.options.viscosity),
      basis_(setup.basis(level, loading.widths(level))),
      tail_scale_(std::sqrt(geometry_->size())),
      operator_(setup.geometry, cell_width(level), setup.log_length),
      preconditioner_(setup.geometry, loading.held, network, basis_->layout(),
                      setup.options.box || loading.problem.net_force
                          ? std::nullopt
                          : std::optional(setup.log_length)) {
  residual_.reshape(basis_->layout());
}

void LinearSystem::adopt(State& state) const {
  if (state.modes.empty()) state.modes = ModeRows(basis_->layout());
  if (state.modes.layout() != basis_->layout())
    state.modes = resized_modes(state.modes, basis_->layout());
}

void LinearSystem::start(State& state) {
  adopt(state);
  respond(state.modes.data(), loading_->loads, state.strengths);
}

void LinearSystem::respond(const double* wanted, std::span<const RigidLoad> loads,
                           Strengths& strengths) {
  preconditioner_.respond(wanted, loads, strengths);
  const auto tail = basis_->layout()->at<ConstModes>(wanted, geometry_->size());
  strengths.uniform_flow = tail[0] / tail_scale_;
}

// A free disk's rigid motion is no equation, and the last row is the net force if that is given.
void LinearSystem::finish_product(double* product) const {
  const RowLayout& layout = *basis_->layout();
  parallel_for(geometry_->size(), 4096, [&](std::size_t disk) {
    if (!loading_->held[disk]) layout.at<Modes>(product, disk).clear_rigid();
  });
  const auto tail = layout.at<Modes>(product, geometry_->size());
  std::fill_n(tail.row, tail.size(), 0.0);
  if (loading_->problem.net_force) tail.set(0, tail_scale_ / (8 * pi) * operator_.net_force());
}

void LinearSystem::add_strengths(const Strengths& strengths, std::size_t disk,
                                 Outcome& outcome) const {
  Complex mode = strengths.uncorrected.empty() ? 0 : strengths.uncorrected[disk][-1];
  RigidLoad total = strengths.loads[disk];
  geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
    const PairFrame& pair = geometry_->close.frames[k];
    const RigidLoad load = pair.load_on(side, pair.stiffness().load(strengths.contacts[k]));
    total += load;
    mode += focus_stresslet(pair, side, load);
  });
  if (loading_->held[disk]) outcome.loads[disk] += total;
  outcome.stresslets[disk] -= 4 * pi * geometry_->radius(disk) * mode;
}

Outcome LinearSystem::with_pending_loads(Outcome outcome) {
  return with_response(std::move(outcome), residual_);
}

Outcome LinearSystem::with_noise(Outcome outcome, double size) {
  ModeRows noise(basis_->layout());
  Random random(1);
  for (Index disk = 0; disk < geometry_->size(); ++disk) {
    for (const int n : {-2, -1, 2, 3})
      noise[disk].set(n, size * Complex(random.signed_unit(), random.signed_unit()));
  }
  return with_response(std::move(outcome), noise);
}

Outcome LinearSystem::with_response(Outcome outcome, const ModeRows& wanted) {
  Strengths pending(*geometry_);
  respond(wanted.data(), {}, pending);
  parallel_for(geometry_->size(), 256,
               [&](std::size_t disk) { add_strengths(pending, disk, outcome); });
  return outcome;
}

Outcome LinearSystem::measure(const State& state, Product product) {
  const std::size_t disks = geometry_->size();
  operator_.apply(basis_->corrections(product), state.modes.data(), state.strengths,
                  residual_.data());
  Outcome outcome{std::vector<RigidMotion>(disks), loading_->loads, std::vector<Complex>(disks),
                  state.strengths.uniform_flow};
  parallel_for(disks, 256, [&](std::size_t disk) {
    const Modes row = residual_[disk];
    std::transform(row.row, row.row + row.size(), row.row, std::negate());
    loading_->add_modes(static_cast<Index>(disk), row);
    const double radius = geometry_->radius(disk);
    if (!loading_->held[disk]) outcome.motions[disk] = -1.0 * motion_of(row, radius);
    Complex mode = state.modes[disk][-1];
    for (const Index end : geometry_->close.ends[disk]) mode += operator_.effect(end).stresslet;
    outcome.stresslets[disk] = -4 * pi * radius * mode;
    add_strengths(state.strengths, disk, outcome);
  });
  finish_product(residual_.data());
  if (const auto& net_force = loading_->problem.net_force) {
    const Modes tail = residual_[disks];
    tail.set(0, tail_scale_ / (8 * pi * viscosity_) * to_complex(*net_force) - tail[0]);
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

GmresResult LinearSystem::improve(State& state, Product product, const GmresOptions& options) {
  Strengths step(*geometry_);
  const GmresResult result = gmres(
      [&](std::span<const double> in, std::span<double> out) {
        respond(in.data(), {}, step);
        operator_.apply(basis_->corrections(product), in.data(), step, out.data());
        finish_product(out.data());
      },
      residual_.flat(), options);
  respond(residual_.data(), {}, step);
  state.strengths.add(step);
  parallel_chunks(residual_.size(), std::size_t{1} << 16, [&](std::size_t begin, std::size_t end) {
    add_scaled(1, residual_.data() + begin, state.modes.data() + begin, end - begin);
  });
  return result;
}

}  // namespace peanut
