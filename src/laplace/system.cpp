#include "laplace/system.hpp"

#include <numeric>
#include <utility>

#include "control/tuning.hpp"
#include "laplace/tuning.hpp"

namespace peanut::laplace {
namespace {

double largest_change(std::vector<double> rough, std::span<const double> better) {
  std::ranges::transform(rough, better, rough.begin(), std::minus());
  return largest_size(rough);
}

double sum_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

void add_to(std::vector<double>& sum, std::span<const double> values, double factor) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * values[k];
}

void add_to(Strengths& sum, const Strengths& step, double factor) {
  add_to(sum.charges, step.charges, factor);
  add_to(sum.currents, step.currents, factor);
  sum.constant += factor * step.constant;
}

double charge_scale(const Outcome& outcome) {
  return std::max(largest_size(outcome.charges), accuracy::least_scale * 2 * pi);
}

}  // namespace

double voltage_scale(const Setup& setup, const Loading& loading, const Outcome& outcome) {
  return std::max({largest_size(outcome.voltages),
                   length(loading.field) * setup.arrangement.largest_radius,
                   accuracy::least_scale});
}

System::System(const Setup& setup, const Loading& loading)
    : setup_(&setup), loading_(&loading), network_(setup.network(loading.held)) {
  setup.require_bytes(working_bytes(checking_level(setup.options.tolerance)));
}

LadderOptions System::ladder_options() const {
  const Options& options = setup_->options;
  const bool is_hard = setup_->crowded && options.tolerance < speed::higher_start_below;
  return {.tolerance = options.tolerance,
          .particles = setup_->size(),
          .start = {lowest_level + (is_hard ? 1 : 0), peanut::speed::easy_start_reduction,
                    is_hard ? Product::fine : Product::rough},
          .has_network = options.network != Network::off,
          .words = potential_words,
          .progress = options.progress};
}

Report System::report() const {
  const std::size_t held = std::ranges::count(loading_->held, true);
  return {.order = layout_->widest() - 1,
          .close_pairs = setup_->pairs.size(),
          .unknowns = (layout_->size() / 2 - std::size_t{2} * setup_->size() + held) *
                      loading_->used_channels(),
          .used_network = setup_->options.network != Network::off,
          .setup_seconds = setup_seconds_ + setup_->seconds,
          .solve_seconds = clock_.seconds() - setup_seconds_};
}

State System::empty_state() const {
  const Strengths none{std::vector<double>(setup_->size()),
                       std::vector<double>(setup_->pairs.size())};
  return {ModeRows(layout_), {none, none}};
}

TwoBodyOperator& System::operator_for(Product product) {
  std::optional<TwoBodyOperator>& kept = operators_[static_cast<std::size_t>(product)];
  return kept ? *kept
              : kept.emplace(*setup_, *layout_, setup_->necks, harmonic_precision(product, level_));
}

void System::add_data(ModeRows& wanted) const {
  for (int c = 0; c < channels; ++c) {
    const Loading::Channel& problem = loading_->problems[c];
    for (Index disk = 0; disk < setup_->size(); ++disk) {
      wanted[disk].add(c, 0, problem.voltages[disk]);
      wanted[disk].add(
          c, 1, std::copysign(setup_->radius(disk), setup_->contrasts[disk]) * problem.field);
    }
  }
}

void System::clear_free_voltages(ModeRows& misfits) const {
  for (Index disk = 0; disk < setup_->size(); ++disk) {
    for (int c = 0; c < channels && !loading_->held[disk]; ++c) misfits[disk].set(c, 0, 0);
  }
}

void System::enter(int level) {
  level_ = level;
  layout_ = make_layout(setup_->widths(level));
  operators_ = {};
  residual_ = ModeRows(layout_);
  if (!state_.modes.empty()) {
    const ModeRows lower = std::exchange(state_.modes, ModeRows(layout_));
    parallel_for(setup_->size(), 1024,
                 [&](std::size_t disk) { state_.modes[disk].add(lower[disk]); });
    return;
  }
  state_ = empty_state();
  add_data(residual_);
  network_->respond(residual_, state_,
                    {loading_->problems[0].charges, loading_->problems[1].charges});
  const auto holders = static_cast<double>(std::ranges::count(loading_->held, true));
  for (int c = 0; c < loading_->used_channels(); ++c) {
    const Loading::Channel& problem = loading_->problems[c];
    for (Index disk = 0; disk < setup_->size(); ++disk)
      state_.strengths[c].charges[disk] += loading_->held[disk] ? problem.net_charge / holders : 0;
  }
}

Both System::weights_of(const Both& constants) const {
  if (loading_->mix == Loading::Mix::fields)
    return {loading_->field.real(), loading_->field.imag()};
  if (loading_->mix == Loading::Mix::first ||
      !(2 * pi * std::abs(constants[1]) > singular_log_capacity))
    return {1, 0};
  return {1, -constants[0] / constants[1]};
}

Outcome System::measure(Product product) {
  const Index count = setup_->size();
  TwoBodyOperator& potential = operator_for(product);
  potential.apply(state_, Arithmetic::full, residual_);

  // The operator's logarithms have the unit length.
  const double per_charge = std::log(setup_->reference_length() / setup_->unit()) / (2 * pi);
  Both constants{};
  for (int c = 0; c < channels; ++c)
    constants[c] = state_.strengths[c].constant - per_charge * sum_of(state_.strengths[c].charges);
  weights_ = weights_of(constants);
  Outcome outcome{std::vector<double>(count), std::vector<double>(count), 0, weights_};
  if (loading_->mix == Loading::Mix::without_constant) outcome.log_capacity = 2 * pi * constants[1];
  for (int c = 0; c < channels; ++c) {
    add_to(outcome.charges, state_.strengths[c].charges, weights_[c]);
    outcome.constant += weights_[c] * constants[c];
    for (Index disk = 0; disk < count; ++disk)
      outcome.voltages[disk] += weights_[c] * residual_[disk].re(c)[0];
  }
  if (const auto& cell = setup_->arrangement.lattice; !loading_->any_held) {
    const double shift = cell ? -sum_of(outcome.voltages) / count : -outcome.constant;
    for (double& voltage : outcome.voltages) voltage += shift;
    outcome.constant += shift;
    const Index root = setup_->tree().root();
    const ConstModes all{potential.sources()[root].row, potential.sources().cell_width()};
    for (int c = 0; c < channels && cell && loading_->mix == Loading::Mix::fields; ++c)
      outcome.currents[c] = loading_->problems[c].field +
                            2 * pi * setup_->tree()[root].radius / cell->area() * all.at(c, 1);
  }

  std::ranges::transform(residual_.flat(), residual_.data(), std::negate());
  add_data(residual_);
  clear_free_voltages(residual_);
  return outcome;
}

GmresResult System::improve(Approximation approximation, const GmresOptions& options) {
  TwoBodyOperator& potential = operator_for(approximation.product);
  State step = empty_state();
  const GmresResult result = gmres(
      [&](std::span<double> /*residual*/) {
        network_->respond(residual_, step);
        potential.apply(step, approximation.arithmetic, residual_);
        clear_free_voltages(residual_);
      },
      residual_.flat(), options);
  network_->respond(residual_, step);
  add_scaled(1, step.modes.data(), state_.modes.data(), step.modes.size());
  for (int c = 0; c < channels; ++c) add_to(state_.strengths[c], step.strengths[c], 1);
  return result;
}

double System::residual_peak() const {
  std::vector<double> peaks(setup_->size());
  parallel_for(peaks.size(), 512, [&](std::size_t disk) {
    const ConstModes modes = residual_[disk];
    for (int m = 0; m < modes.width; ++m)
      peaks[disk] += length(weights_[0] * modes.at(0, m) + weights_[1] * modes.at(1, m));
  });
  return largest_size(peaks);
}

double System::scale(const Outcome& outcome) const {
  return voltage_scale(*setup_, *loading_, outcome);
}

double System::change(const Outcome& rough, const Outcome& better) const {
  double error = largest_size(std::array{
      largest_change(rough.voltages, better.voltages) / scale(better),
      largest_change(rough.charges, better.charges) / charge_scale(better),
      (rough.constant - better.constant) / std::max(scale(better), std::abs(better.constant))});
  if (loading_->mix != Loading::Mix::fields) return error;
  const double largest = std::max(better.currents[0].real(), better.currents[1].imag());
  for (int c = 0; c < channels; ++c)
    raise_to(error, length(rough.currents[c] - better.currents[c]) / std::abs(largest));
  return error;
}

void System::add_unseen_errors(const Outcome& outcome, Evidence& evidence) const {
  evidence.floor = setup_->gap_rounding / accuracy::gap_noise_ratio;
  if (!loading_->any_held) return;
  // A narrow gap can hide a large charge behind a small residual.
  State defect = empty_state();
  std::vector<double> charges(setup_->size());
  network_->respond(residual_, defect);
  for (int c = 0; c < channels; ++c) add_to(charges, defect.strengths[c].charges, weights_[c]);
  evidence.defect_error = largest_size(charges) / charge_scale(outcome);
  evidence.floor = std::max(evidence.floor,
                            accuracy::noise * std::max(network_->stiffest() / charge_scale(outcome),
                                                       1 / std::abs(outcome.log_capacity)));
}

double System::working_bytes(int level) const {
  const std::vector<int> widths = setup_->widths(level);
  double pair_terms = 0;
  // Two operators are kept, each with its harmonics.
  for (const Pair& pair : setup_->pairs)
    pair_terms += 3.0 * (widths[pair.disks[0]] + widths[pair.disks[1]]);
  return network_->bytes() +
         peanut::working_bytes(widths.size(), setup_->pairs.size(),
                               1.5 * std::accumulate(widths.begin(), widths.end(), 0.0),
                               pair_terms);
}

State System::mixed(const Outcome& outcome) const {
  State answer = empty_state();
  for (int c = 0; c < channels; ++c) {
    add_to(answer.strengths[0], state_.strengths[c], outcome.weights[c]);
    for (Index disk = 0; disk < setup_->size(); ++disk) {
      for (int m = 1; m < layout_->width(disk); ++m)
        answer.modes[disk].add(0, m, outcome.weights[c] * state_.modes[disk].at(c, m));
    }
  }
  answer.strengths[0].constant =
      outcome.constant +
      std::log(setup_->reference_length() / setup_->unit()) / (2 * pi) * sum_of(outcome.charges);
  return answer;
}

}  // namespace peanut::laplace
