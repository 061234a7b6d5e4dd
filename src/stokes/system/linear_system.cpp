#include "stokes/system/linear_system.hpp"

#include "numerics/dense.hpp"

namespace peanut {

LinearSystem::LinearSystem(detail::Setup& setup, const Loading& loading, const Orders& orders,
                           const ContactNetwork* network)
    : geometry_(&setup.geometry),
      loading_(&loading),
      viscosity_(setup.options.viscosity),
      width_(orders.width),
      tail_scale_(std::sqrt(geometry_->size())),
      operator_(setup.geometry, setup.basis(orders), setup.log_length),
      preconditioner_(setup.geometry, loading.held, network, width_,
                      setup.options.box || loading.problem.net_force
                          ? std::nullopt
                          : std::optional(setup.log_length)),
      sampled_(loading.sampled_modes(width_)),
      residual_(geometry_->size() + 1, std::size_t{4} * width_, Uninitialized{}) {}

void LinearSystem::adopt(State& state) const {
  if (state.modes.empty()) state.modes = Matrix(residual_.rows(), residual_.columns());
  if (state.modes.columns() != residual_.columns())
    state.modes = resized_modes(state.modes, width_);
}

void LinearSystem::start(State& state) {
  adopt(state);
  respond(state.modes.data(), loading_->loads, state.strengths);
}

void LinearSystem::respond(const double* wanted, std::span<const RigidLoad> loads,
                           Strengths& strengths) {
  preconditioner_.respond(wanted, loads, strengths);
  const ConstModes tail{wanted + geometry_->size() * residual_.columns(), width_};
  strengths.uniform_flow = tail[0] / tail_scale_;
}

// A free disk's rigid motion is no equation, and the last row is the net force if that is given.
void LinearSystem::finish_product(double* product) const {
  const std::size_t row = residual_.columns();
  parallel_for(geometry_->size(), 4096, [&](std::size_t disk) {
    if (!loading_->held[disk]) Modes{product + disk * row, width_}.clear_rigid();
  });
  const Modes tail{product + geometry_->size() * row, width_};
  std::fill_n(tail.row, row, 0.0);
  if (loading_->problem.net_force) tail.set(0, tail_scale_ / (8 * pi) * operator_.net_force());
}

void LinearSystem::add_strengths(const Strengths& strengths, std::size_t disk,
                                 Outcome& outcome) const {
  Complex mode;
  const Matrix& uncorrected = strengths.uncorrected;
  if (!uncorrected.empty()) {
    mode += ConstModes{uncorrected[disk], static_cast<int>(uncorrected.columns() / 4)}[-1];
  }
  RigidLoad total = strengths.loads[disk];
  geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
    const PairFrame& pair = geometry_->close.frames[k];
    const RigidLoad load = pair.stiffness().load(strengths.contacts[k]);
    total += pair.load_on(side, load);
    mode += contact_stresslet(pair.shape(), side, load) * pair.axis(side) * pair.axis(side);
  });
  if (loading_->held[disk]) outcome.loads[disk] += total;
  outcome.stresslets[disk] -= 4 * pi * geometry_->radius(disk) * mode;
}

Outcome LinearSystem::with_pending_loads(Outcome outcome) {
  Strengths pending(*geometry_);
  respond(residual_.data(), {}, pending);
  parallel_for(geometry_->size(), 256,
               [&](std::size_t disk) { add_strengths(pending, disk, outcome); });
  return outcome;
}

Outcome LinearSystem::measure(const State& state) {
  const std::size_t disks = geometry_->size();
  operator_.apply(state.modes.data(), state.strengths, Product::exact, residual_.data());
  Outcome outcome{std::vector<RigidMotion>(disks), loading_->loads, std::vector<Complex>(disks),
                  state.strengths.uniform_flow};
  parallel_for(disks, 256, [&](std::size_t disk) {
    double* row = residual_[disk];
    for (std::size_t k = 0; k < residual_.columns(); ++k) row[k] = -row[k];
    if (!sampled_.empty()) add_scaled(1, sampled_[disk], row, residual_.columns());
    loading_->add_modes(static_cast<Index>(disk), {row, width_});
    const double radius = geometry_->radius(disk);
    if (!loading_->held[disk]) outcome.motions[disk] = -1.0 * motion_of({row, width_}, radius);
    Complex mode = ConstModes{state.modes[disk], width_}[-1];
    geometry_->close.for_each_of(
        disk, [&](std::size_t k, int side) { mode += operator_.correction_stresslet(k, side); });
    outcome.stresslets[disk] = -4 * pi * radius * mode;
    add_strengths(state.strengths, disk, outcome);
  });
  finish_product(residual_.data());
  if (const auto& net_force = loading_->problem.net_force) {
    const Modes tail{residual_[disks], width_};
    tail.set(0, tail_scale_ / (8 * pi * viscosity_) * to_complex(*net_force) - tail[0]);
  }
  return outcome;
}

double LinearSystem::residual_peak() const {
  std::vector<double> peaks(geometry_->size());
  parallel_for(peaks.size(), 512, [&](std::size_t disk) {
    const ConstModes modes{residual_[disk], width_};
    for (int n = modes.lowest(); n < width_; ++n) peaks[disk] += length(modes[n]);
  });
  return *std::ranges::max_element(peaks);
}

GmresResult LinearSystem::improve(State& state, Product product, const GmresOptions& options) {
  Strengths step(*geometry_);
  const GmresResult result = gmres(
      [&](std::span<const double> in, std::span<double> out) {
        respond(in.data(), {}, step);
        operator_.apply(in.data(), step, product, out.data());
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
