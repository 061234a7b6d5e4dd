#include "stokes/basis/corrections.hpp"

#include <algorithm>
#include <tuple>

#include "plane/fmm/crossing.hpp"

namespace peanut::stokes {

Corrections::Corrections(const Geometry& geometry, SharedLayout modes,
                         std::span<const double> necks, const Precision& precision,
                         std::unique_ptr<const PairTables> tables)
    : geometry_(&geometry),
      modes_(std::move(modes)),
      reach_(precision.reach),
      received_terms_(geometry.size()),
      tables_(std::move(tables)) {
  for (std::size_t disk = 0; disk < received_terms_.size(); ++disk) {
    received_terms_[disk] =
        precision.level ? disk_width(geometry.rates[disk], *precision.level) : modes_->width(disk);
  }
  const std::vector<PairFrame>& frames = geometry.close.frames;
  std::vector<int> ends(2 * frames.size());
  for (const std::size_t k : tables_ ? tables_->pairs() : std::vector<Index>())
    ends[2 * k] = ends[2 * k + 1] = modes_->width(0);
  for (Index k = 0; k < frames.size(); ++k) {
    if (ends[std::size_t{2} * k] == 0) pairs_.push_back({k, {}});
  }
  // Within a neighbourhood, pairs of like cost are batched together.
  constexpr std::size_t neighbourhood = 64 * pairs_per_batch;
  parallel_chunks(pairs_.size(), neighbourhood, [&](std::size_t begin, std::size_t end) {
    const std::span<Pair> nearby = std::span(pairs_).subspan(begin, end - begin);
    for (auto& [k, correction] : nearby) {
      const Index first = frames[k].disk(0);
      const Index second = frames[k].disk(1);
      correction = PairCorrection(frames[k], {modes_->width(first), modes_->width(second)},
                                  {received_terms_[first], received_terms_[second]}, necks[k],
                                  precision.decay);
      for (std::size_t side = 0; side < 2; ++side)
        ends[2 * std::size_t{k} + side] = correction.widths[side];
    }
    std::ranges::sort(nearby, {}, [&](const Pair& pair) {
      const PairCorrection& c = pair.correction;
      return std::tuple(frames[pair.index].at_wall(), c.widths[0] + c.widths[1], c.sum.tail,
                        c.segment_nodes > 0, c.sum.head, pair.index);
    });
  });

  // What the network leaves uncorrected is no wider than the lowest level.
  std::vector<int> outgoing = geometry.widths(lowest_level);
  other_terms_.resize(ends.size());
  is_spread_.resize(frames.size() - geometry.close.first_at_wall);
  for (std::size_t disk = 0; disk < outgoing.size(); ++disk) {
    int widest = outgoing[disk];
    int second = widest;
    for (const Index end : geometry.close.ends[disk]) {
      second = std::max(second, std::min(widest, ends[end]));
      widest = std::max(widest, ends[end]);
    }
    for (const Index end : geometry.close.ends[disk]) {
      other_terms_[end] = ends[end] == widest ? second : widest;
      ends[end] = widest;
    }
    outgoing[disk] = std::max(widest, modes_->width(disk));
  }
  for (std::size_t k = geometry.close.first_at_wall; k < frames.size(); ++k)
    ends.push_back(ends[2 * k + 1]);
  for (const Pair& pair : at_walls())
    is_spread_.at(pair.index - geometry.close.first_at_wall) = pair.correction.segment_nodes > 0;
  ends.push_back(max_packed_terms);  // to read past the last
  ends_ = make_layout(ends);
  outgoing_ = make_layout(outgoing);
}

void Corrections::apply(const double* modes, std::span<const RigidMotion> motions, PairPart part,
                        Arithmetic arithmetic, ModeRows& outputs,
                        std::span<SideEffect> effects) const {
  const PairGraph& graph = geometry_->close;
  outputs.reshape(ends_);
  if (tables_) tables_->apply(graph, *modes_, modes, motions, outputs, effects);
  for (const std::span<const Pair> pairs :
       {std::span(pairs_).first(pairs_.size() - at_walls().size()), at_walls()}) {
    parallel_chunks(pairs.size(), 4 * pairs_per_batch, [&](std::size_t begin, std::size_t end) {
      std::array<PairTask, pairs_per_batch> tasks;
      for (std::size_t first = begin; first < end; first += pairs_per_batch) {
        const std::size_t count = std::min(pairs_per_batch, end - first);
        for (std::size_t n = 0; n < count; ++n) {
          const std::size_t k = pairs[first + n].index;
          const PairFrame& pair = graph.frames[k];
          const auto input = [&](int side) {
            return modes_->at<ConstModes>(modes, pair.disk(side));
          };
          tasks[n] = {&pair,
                      &geometry_->profiles[k],
                      &pairs[first + n].correction,
                      {input(0), input(1)},
                      motions[k],
                      {outputs[2 * k], outputs[2 * k + 1]},
                      &effects[2 * k],
                      pair.at_wall() ? outputs[half_row(graph, k)] : Modes{}};
        }
        correct_pairs(std::span(tasks).first(count), part, arithmetic);
      }
    });
  }
}

}  // namespace peanut::stokes
