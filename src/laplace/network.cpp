#include "laplace/network.hpp"

#include <numeric>

#include "laplace/reflections.hpp"
#include "laplace/setup.hpp"
#include "laplace/tuning.hpp"
#include "plane/geometry/throats.hpp"

namespace peanut::laplace {

ResistorNetwork::ResistorNetwork(const Setup& setup, std::vector<bool> held)
    : setup_(&setup), held_(std::move(held)) {
  if (setup.options.network != Network::off) {
    add_gaps(setup.close, true);
    add_gaps(find_throats(setup.arrangement, setup.closeness), false);
  }
  measure_gaps();
  pairs_ = {};
  factor();
}

void ResistorNetwork::add_gaps(std::span<const Neighbours> candidates, bool are_close) {
  for (std::ptrdiff_t k = 0; k < std::ssize(candidates); ++k) {
    const Pair pair(candidates[k], setup_->tree(), setup_->contrasts);
    if (pair.product() < speed::least_product) continue;
    gaps_.push_back({pair.disks, are_close ? k : -1});
    pairs_.push_back(pair);
  }
}

void ResistorNetwork::measure_gaps() {
  std::vector<int> widths;
  std::vector<Neighbours> joined;
  for (const Gap& gap : gaps_) {
    joined.push_back({{gap.disks[0], gap.disks[1]}, {}, 0});
    for (const Index disk : gap.disks)
      widths.push_back(
          disk_width(setup_->rates[disk], gap.close < 0 ? lowest_level - 1 : lowest_level + 1));
  }
  ends_ = Incidence(setup_->size(), joined);
  flows_.reshape(make_layout(widths));
  parallel_for(gaps_.size(), 256, [&](std::size_t k) {
    // The dual of a gap between insulators is one between conductors.
    Pair pair = pairs_[k];
    for (double& contrast : pair.contrasts) contrast = std::abs(contrast);
    const std::array terms{widths[2 * k], widths[2 * k + 1]};
    const Harmonics harmonics =
        pair.product() == 1 ? Harmonics() : Harmonics(pair, {}, terms, speed::resistor_decay);
    const auto potentials = correct_pair(
        {&pair, &harmonics, {}, {1, 0}, {flows_[2 * k], flows_[2 * k + 1]}, terms, {}});
    const double resistance =
        potentials[0][0] - potentials[1][0] - std::log(pair.radius(0) * pair.radius(1)) / (2 * pi);
    gaps_[k].conductance = (gaps_[k].close < 0 ? speed::wide_share : 1) / resistance;
    for (const Modes flow : {flows_[2 * k], flows_[2 * k + 1]}) {
      for (int m = 0; m < flow.width; ++m)
        flow.set(0, m, m == 0 ? 0 : pairs_[k].phase() * flow.at(0, m));
    }
  });
}

void ResistorNetwork::factor() {
  const Index count = setup_->size();
  std::vector<Dissection::Edge> edges;
  for (const Gap& gap : gaps_) edges.push_back(gap.disks);
  const std::vector<Index> leaders = group_leaders(count, edges);
  std::vector<double> sizes(count);
  for (const Index leader : leaders) ++sizes[leader];
  std::vector<BlockCholesky<1>::Block> on_disks;
  std::vector<BlockCholesky<1>::Block> on_gaps;
  on_disks.reserve(leaders.size());
  for (const Index leader : leaders)
    on_disks.push_back({grounds_.emplace_back(pi / sizes[leader])});
  for (const auto& [disks, close, conductance] : gaps_) {
    stiffest_ = std::max(stiffest_, conductance);
    const auto [first, second] = disks;
    on_gaps.push_back({held_[first] || held_[second] ? 0 : -conductance});
    for (const Index disk : disks) on_disks[disk][0] += first == second ? 0 : conductance;
  }
  if (std::ranges::count(held_, false) == 0) return;
  factors_.emplace(setup_->tree().centers(), std::move(edges)).factor(on_disks, on_gaps);
}

double ResistorNetwork::bytes() const {
  return (factors_ ? factors_->bytes() : 0) +
         static_cast<double>(sizeof(double) * flows_.size() + sizeof(Gap) * gaps_.size());
}

// By reciprocity, each mode of a misfit counts as the same mode of the gap's current does.
Both ResistorNetwork::floating_voltage(const ModeRows& wanted, std::size_t gap) const {
  double first = 0;
  double second = 0;
  for (int side = 0; side < 2; ++side) {
    const ConstModes misfit = wanted[gaps_[gap].disks[side]];
    const ConstModes flow = flows_[2 * gap + side];
    const int terms = std::min(misfit.width, flow.width);
#pragma omp simd reduction(+ : first, second)
    for (int m = 0; m < terms; ++m) {
      first += m * (misfit.re(0)[m] * flow.re(0)[m] + misfit.im(0)[m] * flow.im(0)[m]);
      second += m * (misfit.re(1)[m] * flow.re(0)[m] + misfit.im(1)[m] * flow.im(0)[m]);
    }
  }
  return {-2 * pi * first, -2 * pi * second};
}

Both ResistorNetwork::outflow(std::span<const Both> currents, std::size_t disk) const {
  Both sum{};
  for (const Index end : ends_[disk]) {
    for (int c = 0; c < channels; ++c) sum[c] += (end % 2 == 0 ? 1 : -1) * currents[end / 2][c];
  }
  return sum;
}

void ResistorNetwork::float_disks(const State& step, std::span<Both> currents) const {
  Matrix voltages(channels, setup_->size());
  parallel_for(setup_->size(), 2048, [&](std::size_t disk) {
    const Both lost = outflow(currents, disk);
    for (int c = 0; c < channels && !held_[disk]; ++c)
      voltages[c][disk] = step.strengths[c].charges[disk] - lost[c];
  });
  parallel_for(channels, 1, [&](std::size_t c) {
    factors_.value().solve({voltages[c], voltages.columns()});
  });
  parallel_for(gaps_.size(), 4096, [&](std::size_t k) {
    const auto [first, second] = gaps_[k].disks;
    for (int c = 0; c < channels; ++c)
      currents[k][c] += gaps_[k].conductance * (voltages[c][first] - voltages[c][second]);
  });
}

void ResistorNetwork::set_modes(ConstModes misfit, std::span<const Both> currents, std::size_t disk,
                                Modes modes) const {
  modes.clear();
  modes.add(misfit, std::abs(setup_->contrasts[disk]));
  for (int c = 0; c < channels; ++c) modes.set(c, 0, 0);
  for (const Index end : ends_[disk]) {
    if (gaps_[end / 2].close >= 0) continue;
    const ConstModes flow = flows_[end];
    const Both current = currents[end / 2];
#pragma omp simd
    for (int m = 0; m < flow.width; ++m) {
      modes.re(0)[m] += current[0] * flow.re(0)[m];
      modes.im(0)[m] += current[0] * flow.im(0)[m];
      modes.re(1)[m] += current[1] * flow.re(0)[m];
      modes.im(1)[m] += current[1] * flow.im(0)[m];
    }
  }
}

void ResistorNetwork::respond(const ModeRows& wanted, State& step,
                              const std::array<std::span<const double>, channels>& charges) const {
  const Index count = setup_->size();
  std::vector<Index> holders;
  for (Index disk = 0; disk < count; ++disk) {
    if (held_[disk]) holders.push_back(disk);
  }
  const auto held_count = static_cast<double>(holders.size());
  std::vector<Both> voltages(count);
  for (int c = 0; c < channels; ++c) {
    Strengths& strengths =
        step.strengths[c] = {std::vector<double>(count), std::vector<double>(setup_->pairs.size())};
    std::ranges::copy(charges[c], strengths.charges.begin());
    for (const Index disk : holders)
      strengths.constant += (voltages[disk][c] = wanted[disk].re(c)[0]) / held_count;
    for (const Index disk : holders) voltages[disk][c] -= strengths.constant;
  }
  std::vector<Both> currents(gaps_.size());
  parallel_for(gaps_.size(), 1024, [&](std::size_t k) {
    const auto [first, second] = gaps_[k].disks;
    const Both floating = floating_voltage(wanted, k);
    for (int c = 0; c < channels; ++c)
      currents[k][c] =
          gaps_[k].conductance * (voltages[first][c] - voltages[second][c] - floating[c]);
  });
  if (factors_) float_disks(step, currents);
  parallel_for(count, 256, [&](std::size_t disk) {
    set_modes(wanted[disk], currents, disk, step.modes[disk]);
    if (!held_[disk]) return;
    const Both lost = outflow(currents, disk);
    for (int c = 0; c < channels; ++c)
      step.strengths[c].charges[disk] = lost[c] + grounds_[disk] * voltages[disk][c];
  });
  for (int c = 0; c < channels; ++c) {
    Strengths& strengths = step.strengths[c];
    for (std::size_t k = 0; k < gaps_.size() && gaps_[k].close >= 0; ++k)
      strengths.currents[gaps_[k].close] = currents[k][c];
    const double excess = std::accumulate(strengths.charges.begin(), strengths.charges.end(), 0.0);
    for (const Index disk : holders) strengths.charges[disk] -= excess / held_count;
  }
}

}  // namespace peanut::laplace
