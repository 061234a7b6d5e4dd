#include "laplace/operator.hpp"

#include "laplace/reflections.hpp"
#include "laplace/tuning.hpp"
#include "numerics/taper.hpp"

namespace peanut::laplace {

TwoBodyOperator::TwoBodyOperator(const Setup& setup, const RowLayout& modes,
                                 std::span<const double> necks, const Precision& precision)
    : setup_(&setup),
      reach_(precision.reach),
      received_(setup.size()),
      corrections_(setup.pairs.size()),
      potentials_(setup.pairs.size()),
      sources_(setup.tree(), round_up(reach_.cell, lane_block), Equation::harmonic),
      targets_(setup.tree(), setup.plan, sources_.cell_width()) {
  std::vector<int> outgoing(setup.size());
  for (Index disk = 0; disk < setup.size(); ++disk) {
    outgoing[disk] = modes.width(disk);
    received_[disk] =
        precision.level ? disk_width(setup.rates[disk], *precision.level) : modes.width(disk);
  }
  parallel_for(corrections_.size(), 256, [&](std::size_t k) {
    const Pair& pair = setup.pairs[k];
    auto& [harmonics, terms, tapers] = corrections_[k];
    const double decay =
        precision.decay + std::max(0.0, std::log(accuracy::narrow_strip / pair.shape.strip()));
    const double reach = std::hypot(necks[k], pair.shape.focus * pair.unit);
    for (int side = 0; side < 2; ++side) {
      const TaperOrder order =
          taper_order(reach / pair.radius(side), decay, received_[pair.disks[side]]);
      terms[side] = order.width;
      tapers[side] = shared_taper(order.width, order.sharpness).data();
    }
    harmonics = Harmonics(pair, {modes.width(pair.disks[0]), modes.width(pair.disks[1])}, terms,
                          precision.decay);
  });
  std::vector<int> ends(2 * corrections_.size());
  for (Index disk = 0; disk < setup.size(); ++disk) {
    int widest = 0;
    for (const Index end : setup.ends[disk])
      widest = std::max(widest, corrections_[end / 2].terms[end % 2]);
    for (const Index end : setup.ends[disk]) ends[end] = widest;
    outgoing[disk] = std::max(outgoing[disk], widest);
  }
  ends_.reshape(make_layout(ends));
  sources_.leaves().reshape(make_layout(outgoing));
}

void TwoBodyOperator::sum_disks(const State& state, Arithmetic arithmetic, bool for_partners) {
  parallel_for(corrections_.size(), 64, [&](std::size_t k) {
    const Pair& pair = setup_->pairs[k];
    const auto& [harmonics, terms, tapers] = corrections_[k];
    potentials_[k] = correct_pair({&pair,
                                   &harmonics,
                                   {state.modes[pair.disks[0]], state.modes[pair.disks[1]]},
                                   {state.strengths[0].currents[k], state.strengths[1].currents[k]},
                                   {ends_[2 * k], ends_[2 * k + 1]},
                                   terms,
                                   tapers});
  });
  parallel_for(setup_->size(), 128, [&](std::size_t disk) {
    const Modes total{sources_.leaves()[disk].row, sources_.leaves()[disk].width};
    const auto set_charge = [&] {
      for (int c = 0; c < channels; ++c)
        total.set(c, 0, -state.strengths[c].charges[disk] / (2 * pi));
    };
    total.clear();
    for (const Index end : setup_->ends[disk]) total.add(ends_[end]);
    set_charge();
    for (const Index end : setup_->ends[disk]) {
      if (!for_partners) break;
      const Modes rest = ends_[end];
      std::transform(rest.row, rest.row + rest.size(), rest.row, std::negate());
      rest.add(total);
    }
    total.add(state.modes[disk]);
    set_charge();
  });
  sources_.gather(reach_, arithmetic);
}

void TwoBodyOperator::radiate(const State& state, Arithmetic arithmetic) {
  sum_disks(state, arithmetic, false);
}

Matrix TwoBodyOperator::far_series(const FarImages& far) const {
  const Index root = setup_->tree().root();
  Matrix row(1, std::size_t{4} * sources_.cell_width());
  far.add_harmonic(sources_[root], setup_->tree()[root].radius,
                   {row.data(), sources_.cell_width()});
  return row;
}

void TwoBodyOperator::apply(const State& state, Arithmetic arithmetic, ModeRows& misfits) {
  sum_disks(state, arithmetic, true);
  const Matrix outside = setup_->far_images ? far_series(*setup_->far_images) : Matrix();
  targets_.scatter(sources_, outside.data());
  parallel_chunks(setup_->size(), 32, [&](std::size_t begin, std::size_t last) {
    Arrivals arrivals;
    std::vector<PackedTerm> packed;
    for (auto disk = static_cast<Index>(begin); disk < last; ++disk) {
      const Modes misfit = misfits[disk];
      Both potential{};
      packed.resize(std::max(packed.size(), max_packed_terms * (setup_->ends[disk].size() + 1)));
      // A close partner acts only through what their shared correction has not cancelled.
      for (const Index end : setup_->ends[disk]) {
        const Pair& pair = setup_->pairs[end / 2];
        const int other = 1 - static_cast<int>(end % 2);
        const Modes rest = ends_[end ^ 1U];
        const Shift shift{{rest.row, rest.width},
                          pair.radius(other),
                          pair.distance() * pair.axis(other),
                          rest.width,
                          received_[disk]};
        if (arithmetic == Arithmetic::single &&
            std::max(rest.width, received_[disk]) <= max_packed_terms) {
          PackedTerm* const terms = packed.data() + max_packed_terms * arrivals.packed.size();
          pack_series(shift.source, rest.width, terms);
          arrivals.packed.push_back(PackedShift::of(terms, shift.source_radius, shift.offset,
                                                    rest.width, shift.target_terms));
        } else {
          arrivals.shifts.push_back(shift);
        }
        for (int c = 0; c < channels; ++c) potential[c] += potentials_[end / 2][end % 2][c];
      }
      const Modes incoming{thread_scratch<TwoBodyOperator>(misfit.size()), misfit.width};
      targets_.collect(sources_, disk, true, arrivals, {incoming.row, incoming.width});
      const double contrast = setup_->contrasts[disk];
      const double sign = std::copysign(1.0, contrast);
      const double own = -std::log(setup_->radius(disk)) / (2 * pi);
      misfit.clear();
      misfit.add(state.modes[disk], 1 / std::abs(contrast));
      for (int c = 0; c < channels; ++c) {
        const Strengths& strengths = state.strengths[c];
        misfit.re(c)[0] +=
            incoming.re(c)[0] + potential[c] + own * strengths.charges[disk] + strengths.constant;
#pragma omp simd
        for (int m = 1; m < misfit.width; ++m)
          misfit.add(c, m, sign * std::conj(incoming.at(c, m)));
      }
    }
  });
}

}  // namespace peanut::laplace
