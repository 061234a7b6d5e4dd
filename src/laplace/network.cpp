#include "laplace/network.hpp"

#include <numeric>
#include "control/orders.hpp"
#include "geometry/throats.hpp"
#include "laplace/reflections.hpp"

namespace peanut::laplace {
namespace {

// Below this product of the contrasts, a gap slows no iteration.
constexpr double least_product = 0.1;
// Wide gaps share their matrix with their neighbours, and count for less than a lone pair's.
constexpr double wide_share = 0.6;

}  // namespace

ResistorNetwork::ResistorNetwork(const Setup& setup, std::vector<bool> held, bool is_used) : setup_(&setup), held_(std::move(held)) {
  if (is_used) {
    add_gaps(setup.close.pairs, true);
    add_gaps(find_throats(setup.arrangement, setup.close.closeness), false);
  }
  measure_gaps();
  factor();
}

void ResistorNetwork::add_gaps(std::span<const Neighbours> candidates, bool are_close) {
  for (std::ptrdiff_t k = 0; k < std::ssize(candidates); ++k) {
    const Pair pair(candidates[k], setup_->tree(), setup_->contrasts);
    if (pair.product() >= least_product) gaps_.push_back({pair, are_close ? k : -1});
  }
}

void ResistorNetwork::measure_gaps() {
  constexpr double decay = 9;
  std::vector<int> widths;
  std::vector<Neighbours> joined;
  for (const Gap& gap : gaps_) {
    joined.push_back({gap.pair.disks[0], gap.pair.disks[1], {}, 0});
    for (const Index disk : gap.pair.disks) widths.push_back(disk_width(setup_->rates[disk], gap.close < 0 ? lowest_level - 1 : lowest_level + 1));
  }
  ends_ = Incidence(setup_->size(), joined);
  flows_.reshape(make_layout(widths));
  parallel_for(gaps_.size(), 256, [&](std::size_t k) {
    // The dual of a gap between insulators is one between conductors.
    Pair pair = gaps_[k].pair;
    for (double& contrast : pair.contrasts) contrast = std::abs(contrast);
    const std::array terms{widths[2 * k], widths[2 * k + 1]};
    const Harmonics harmonics = pair.product() == 1 ? Harmonics() : Harmonics(pair, {}, terms, decay);
    const auto potentials = correct_pair({&pair, &harmonics, {}, {1, 0}, {flows_[2 * k], flows_[2 * k + 1]}, terms, {}});
    const double resistance = potentials[0][0] - potentials[1][0] - std::log(pair.radius(0) * pair.radius(1)) / (2 * pi);
    gaps_[k].conductance = (gaps_[k].close < 0 ? wide_share : 1) / resistance;
    for (const Modes flow : {flows_[2 * k], flows_[2 * k + 1]}) {
      for (int m = 0; m < flow.width; ++m) {
        const Complex mode = m == 0 ? 0 : gaps_[k].pair.phase() * flow.at(0, m);
        flow.set(0, m, mode);
        flow.set(1, m, -2 * pi * m * mode);
      }
    }
  });
}

void ResistorNetwork::factor() {
  const Index count = setup_->size();
  std::vector<Dissection::Edge> edges;
  for (const Gap& gap : gaps_) edges.push_back(gap.pair.disks);
  const std::vector<Index> leaders = group_leaders(count, edges);
  std::vector<double> sizes(count);
  for (const Index leader : leaders) ++sizes[leader];
  std::vector<BlockCholesky<1>::Block> on_disks;
  std::vector<BlockCholesky<1>::Block> on_gaps;
  for (const Index leader : leaders) on_disks.push_back({grounds_.emplace_back(pi / sizes[leader])});
  for (const auto& [pair, close, conductance] : gaps_) {
    stiffest_ = std::max(stiffest_, conductance);
    const auto [first, second] = pair.disks;
    on_gaps.push_back({held_[first] || held_[second] ? 0 : -conductance});
    for (const Index disk : pair.disks) on_disks[disk][0] += first == second ? 0 : conductance;
  }
  if (std::ranges::count(held_, false) == 0) return;
  factors_.emplace(setup_->tree().centers(), std::move(edges)).factor(on_disks, on_gaps);
}

double ResistorNetwork::bytes() const {
  return (factors_ ? factors_->bytes() : 0) + static_cast<double>(sizeof(double) * flows_.size() + sizeof(Gap) * gaps_.size());
}

double ResistorNetwork::floating_voltage(const ModeRows& wanted, int channel, std::size_t gap) const {
  double sum = 0;
  for (int side = 0; side < 2; ++side) {
    const ConstModes misfit = wanted[gaps_[gap].pair.disks[side]];
    const ConstModes flow = flows_[2 * gap + side];
    const int terms = std::min(misfit.width, flow.width);
    const std::array<const double*, 4> parts{misfit.re(channel), flow.re(1), misfit.im(channel), flow.im(1)};
#pragma omp simd reduction(+ : sum)
    for (int m = 0; m < terms; ++m) sum += parts[0][m] * parts[1][m] + parts[2][m] * parts[3][m];
  }
  return sum;
}

std::vector<double> ResistorNetwork::respond(const ModeRows& wanted, int channel, std::span<const double> charges, State& step) const {
  const Index count = setup_->size();
  const auto holders = static_cast<double>(std::ranges::count(held_, true));
  Strengths& strengths = step.strengths[channel] = {std::vector<double>(count), std::vector<double>(setup_->pairs.size())};
  std::ranges::copy(charges, strengths.charges.begin());
  for (Index disk = 0; disk < count && holders > 0; ++disk) strengths.constant += held_[disk] ? wanted[disk].re(channel)[0] / holders : 0;
  std::vector<double> voltages(count);
  for (Index disk = 0; disk < count && holders > 0; ++disk) voltages[disk] = held_[disk] ? wanted[disk].re(channel)[0] - strengths.constant : 0;

  std::vector<double> currents(gaps_.size());
  const auto drive = [&](std::size_t k, std::span<const double> of_disks) {
    return gaps_[k].conductance * (of_disks[gaps_[k].pair.disks[0]] - of_disks[gaps_[k].pair.disks[1]]);
  };
  const auto outflow = [&](std::size_t disk) {
    double sum = 0;
    for (const Index end : ends_[disk]) sum += Bipolar::facing(static_cast<int>(end % 2)) * currents[end / 2];
    return sum;
  };
  parallel_for(gaps_.size(), 1024, [&](std::size_t k) {
    currents[k] = drive(k, voltages) - gaps_[k].conductance * floating_voltage(wanted, channel, k);
  });
  if (factors_) {
    std::vector<double> floating(count);
    parallel_for(count, 2048, [&](std::size_t disk) { floating[disk] = held_[disk] ? 0 : strengths.charges[disk] - outflow(disk); });
    factors_->solve(floating);
    parallel_for(gaps_.size(), 4096, [&](std::size_t k) { currents[k] += drive(k, floating); });
    std::ranges::transform(voltages, floating, voltages.begin(), std::plus());
  }

  parallel_for(count, 256, [&](std::size_t disk) {
    const Modes modes = step.modes[disk];
    const double size = std::abs(setup_->contrasts[disk]);
    const ConstModes misfit = wanted[disk];
#pragma omp simd
    for (int m = 0; m < modes.width; ++m) modes.set(channel, m, size * misfit.at(channel, m));
    modes.set(channel, 0, 0);
    for (const Index end : ends_[disk]) {
      const double current = currents[end / 2];
      if (const std::ptrdiff_t close = gaps_[end / 2].close; close >= 0) {
        if (end % 2 == 0) strengths.currents[close] = current;
        continue;
      }
      const ConstModes flow = flows_[end];
#pragma omp simd
      for (int m = 0; m < flow.width; ++m) modes.add(channel, m, current * flow.at(0, m));
    }
    if (held_[disk]) strengths.charges[disk] = outflow(disk) + grounds_[disk] * voltages[disk];
  });
  const double excess = std::accumulate(strengths.charges.begin(), strengths.charges.end(), 0.0);
  for (Index disk = 0; disk < count && holders > 0; ++disk) strengths.charges[disk] -= held_[disk] ? excess / holders : 0;
  return voltages;
}

}  // namespace peanut::laplace
