#include "plane/fmm/passes.hpp"

namespace peanut {

SourceSeries::SourceSeries(const CircleTree& tree, int cell_width, Equation equation)
    : tree_(&tree),
      cell_width_(cell_width),
      equation_(equation),
      cells_(tree.cell_count(), std::size_t{4} * cell_width, Uninitialized{}) {}

void SourceSeries::gather(Reach reach, Arithmetic arithmetic) {
  reach_ = reach.cell;
  const int floor = reach.least;
  for (int code = 0; code < Share::codes; ++code) {
    const auto terms = [&](int full) {
      return floor +
             static_cast<int>(std::ceil(Share::value_of(code) * static_cast<float>(full - floor)));
    };
    terms_[code] = terms(reach.cell);
    leaf_terms_[code] = terms(reach.leaf);
  }
  const CircleTree& tree = *tree_;
  const std::vector<Index>& levels = tree.levels();
  for (std::size_t level = levels.size() - 1; level-- > 0;) {
    parallel_chunks(levels[level + 1] - levels[level], 32, [&](std::size_t begin, std::size_t end) {
      std::vector<Shift> shifts;
      for (std::size_t k = begin; k < end; ++k) {
        const Index cell = levels[level] + static_cast<Index>(k);
        shifts.clear();
        for (const Index child : tree.children(cell)) {
          const ConstSeries source = (*this)[child];
          shifts.push_back({source, tree[child].radius, tree[cell].center - tree[child].center,
                            std::min(source.width, tree_terms()), tree_terms()});
        }
        double* row = cells_[cell - tree.root()];
        std::fill_n(row, cells_.columns(), 0.0);
        translate(Translation::outgoing_to_outgoing, shifts, tree[cell].radius, {row, cell_width_},
                  equation_);
      }
    });
  }
  if (arithmetic == Arithmetic::single) pack();
}

void SourceSeries::pack() {
  const std::size_t terms = (leaves_.size() + cells_.size()) / 4 + max_packed_terms;
  if (packed_.size() < terms) packed_ = Rows<PackedTerm>(1, terms, Uninitialized{});
  parallel_for(tree_->leaf_count() + tree_->cell_count(), 1024, [&](std::size_t k) {
    const auto node = static_cast<Index>(k);
    const ConstSeries series = (*this)[node];
    pack_series(series, std::min(series.width, max_packed_terms),
                packed_.data() + (packed(node) - packed_.data()));
  });
}

TargetSeries::TargetSeries(const CircleTree& tree, const Plan& plan, int cell_width)
    : tree_(&tree),
      plan_(&plan),
      cell_width_(cell_width),
      cells_(tree.cell_count(), std::size_t{4} * cell_width, Uninitialized{}) {}

void TargetSeries::list_links(const Feed& feed, Index node, bool with_near, int width,
                              Arrivals& arrivals) const {
  const SourceSeries& sources = *feed.sources;
  const Circle& here = (*tree_)[node];
  // The large loads of whole cells nearly cancel at a distance, by more than single precision
  // holds.
  const bool single = sources.packed(0) != nullptr && tree_->is_leaf(node);
  for (const Link& link : (*feed.plan)[node]) {
    if (!with_near && link.is_near()) continue;
    const Circle& there = sources.tree()[link.source];
    const Complex offset = here.center - there.center - feed.plan->image(link);
    const int source_terms = sources.source_terms(link);
    const int target_terms = sources.target_terms(link, width);
    // The kernel reads a few terms of many rows, and would wait for each.
    if (single && std::max(source_terms, target_terms) <= max_packed_terms) {
      const PackedTerm* source = sources.packed(link.source);
      __builtin_prefetch(source);
      __builtin_prefetch(source + 4);
      arrivals.packed.push_back(
          PackedShift::of(source, there.radius, offset, source_terms, target_terms));
    } else {
      const ConstSeries source = sources[link.source];
      for (int part = 0; part < 4; ++part) __builtin_prefetch(source.row + part * source.width);
      arrivals.shifts.push_back({source, there.radius, offset, source_terms, target_terms});
    }
  }
}

void TargetSeries::add_links(const SourceSeries& sources, Index node, bool with_near,
                             Arrivals& arrivals, Series incoming) const {
  const Circle& here = (*tree_)[node];
  list_links({&sources, plan_}, node, with_near, incoming.width, arrivals);
  for (const Feed& feed : surroundings_.feeds)
    list_links(feed, node, with_near, incoming.width, arrivals);
  std::fill_n(incoming.row, 4 * incoming.width, 0.0);
  translate(Translation::outgoing_to_incoming, arrivals.shifts, here.radius, incoming,
            sources.equation());
  translate_across(arrivals.packed, here.radius, incoming, sources.equation());
  arrivals.shifts.clear();
  arrivals.packed.clear();
  if (surroundings_.add) surroundings_.add(node, with_near, incoming);
}

void TargetSeries::add_parent(const SourceSeries& sources, Index node, Series incoming) const {
  const int terms = sources.tree_terms();
  const CircleTree& tree = *tree_;
  const Index parent = tree.parent(node);
  Shift shift{{cells_[parent - tree.root()], cell_width_},
              tree[parent].radius,
              tree[node].center - tree[parent].center,
              terms,
              std::min(terms, incoming.width)};
  translate(Translation::incoming_to_incoming, {&shift, 1}, tree[node].radius, incoming,
            sources.equation());
}

void TargetSeries::scatter(const SourceSeries& sources, const double* outside,
                           Surroundings surroundings) {
  surroundings_ = std::move(surroundings);
  const Index root = tree_->root();
  parallel_chunks(tree_->cell_count(), 16, [&](std::size_t begin, std::size_t end) {
    Arrivals arrivals;
    for (std::size_t k = begin; k < end; ++k) {
      add_links(sources, root + static_cast<Index>(k), true, arrivals, {cells_[k], cell_width_});
    }
  });
  if (outside != nullptr) {
    for (std::size_t k = 0; k < cells_.columns(); ++k) cells_[0][k] += outside[k];
  }
  const std::vector<Index>& levels = tree_->levels();
  for (std::size_t level = 1; level + 1 < levels.size(); ++level) {
    parallel_for(levels[level + 1] - levels[level], 128, [&](std::size_t k) {
      const Index cell = levels[level] + static_cast<Index>(k);
      add_parent(sources, cell, {cells_[cell - root], cell_width_});
    });
  }
}

void TargetSeries::collect(const SourceSeries& sources, Index leaf, bool with_near,
                           Arrivals& arrivals, Series incoming) const {
  add_links(sources, leaf, with_near, arrivals, incoming);
  add_parent(sources, leaf, incoming);
}

}  // namespace peanut
