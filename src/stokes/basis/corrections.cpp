#include "stokes/basis/corrections.hpp"

namespace peanut {

Corrections::Corrections(const Geometry& geometry, SharedLayout modes,
                         std::span<const double> necks, const Precision& precision,
                         PairTables tables)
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
  for (const PairTables::Batch& batch : tables_.batches()) {
    for (const std::size_t k : batch.pairs) ends[2 * k] = ends[2 * k + 1] = modes_->width(0);
  }
  for (Index k = 0; k < frames.size(); ++k) {
    if (ends[std::size_t{2} * k] == 0) pairs_.push_back(k);
  }
  corrections_.resize(pairs_.size());
  parallel_for(pairs_.size(), 512, [&](std::size_t n) {
    const std::size_t k = pairs_[n];
    const Index first = frames[k].disk(0);
    const Index second = frames[k].disk(1);
    corrections_[n] = PairCorrection(frames[k], {modes_->width(first), modes_->width(second)},
                                     {received_terms_[first], received_terms_[second]}, necks[k],
                                     precision.decay);
    for (int side = 0; side < 2; ++side) ends[2 * k + side] = corrections_[n].width(side);
  });

  // What the network leaves uncorrected is no wider than the lowest level.
  std::vector<int> outgoing = geometry.widths(lowest_level);
  other_terms_.resize(ends.size());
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
  ends_ = make_layout(ends);
  outgoing_ = make_layout(outgoing);
}

void Corrections::apply(const double* modes, std::span<const RigidMotion> motions, PairPart part,
                        ModeRows& outputs, std::span<SideEffect> effects) const {
  const PairGraph& graph = geometry_->close;
  outputs.reshape(ends_);
  parallel_for(tables_.batches().size(), 2, [&](std::size_t k) {
    tables_.batches()[k].apply(graph, *modes_, modes, motions, outputs, effects);
  });
  parallel_for(pairs_.size(), 32, [&](std::size_t n) {
    const std::size_t k = pairs_[n];
    const PairFrame& pair = graph.frames[k];
    const auto input = [&](int side) { return modes_->at<ConstModes>(modes, pair.disk(side)); };
    std::ranges::copy(corrections_[n].apply(pair, geometry_->profiles[k], {input(0), input(1)},
                                            motions[k], part, {outputs[2 * k], outputs[2 * k + 1]}),
                      &effects[2 * k]);
  });
}

}  // namespace peanut
