#include "pair/table.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "numerics/chebyshev.hpp"
#include "numerics/dense.hpp"
#include "numerics/memory.hpp"

namespace peanut {
namespace {

// In log(close gap / gap). The operator tends to a limit as the gap closes, so panels widen.
constexpr std::array panel_edges{0.0, 0.5, 1.2, 2.2, 3.8, 6.2, 10.0, 16.0};
constexpr std::size_t most_listed_ratios = 8;

/// In log(close gap / gap) and -log(ratio).
struct Panel {
  ChebyshevPanel chebyshev;
  std::vector<Index> pairs;
};

using Panels = std::map<std::pair<int, double>, Panel>;

int panel_degree(const PairSettings& settings) {
  // At the last digits the fitted coefficients grow, and the interpolant must follow them.
  const double digits = -std::log10(settings.accuracy);
  return static_cast<int>(
      std::min(13.0, std::ceil(0.75 * digits + std::max(0.0, digits - 10)) - 1));
}

Panels sort_into_panels(std::span<const PairShape> shapes, const PairSettings& settings) {
  std::set<double> ratios;
  for (const PairShape& shape : shapes) {
    if (ratios.size() <= most_listed_ratios) ratios.insert(shape.ratio);
  }
  const double range = -std::log(settings.probe_radius);
  // The fit shares the flow between the disks in a way that varies faster at higher orders.
  const double widest = settings.accuracy > 1e-6 ? 0.28 : std::min(0.2, 6.0 / settings.width);
  const double steps = std::max(1.0, std::ceil(range / widest));
  Panels panels;
  for (Index k = 0; k < shapes.size(); ++k) {
    const double depth = std::log(settings.close_gap / shapes[k].gap);
    const auto index =
        static_cast<int>(std::upper_bound(panel_edges.begin() + 1, panel_edges.end() - 1, depth) -
                         (panel_edges.begin() + 1));
    const double spread = -std::log(shapes[k].ratio);
    const bool listed = ratios.size() <= most_listed_ratios || spread == 0 || range < 1e-12;
    const double step = listed ? 0 : std::min(steps - 1, std::floor(spread / range * steps));
    const std::pair key(index, listed ? shapes[k].ratio : -1 - step);
    if (!panels.contains(key)) {
      const Interval across =
          listed ? Interval{} : Interval{step * range / steps, (step + 1) * range / steps};
      panels.emplace(
          key, Panel{{{panel_edges[index], panel_edges[index + 1]}, across, panel_degree(settings)},
                     {}});
    }
    panels.at(key).pairs.push_back(k);
  }
  return panels;
}

/// Shapes that differ by rounding alone, as in a lattice, share one operator.
std::vector<std::vector<Index>> equal_shapes(std::span<const PairShape> shapes,
                                             std::vector<Index> pairs, double accuracy) {
  std::ranges::stable_sort(pairs, {}, [&](Index k) { return shapes[k].gap; });
  std::vector<std::vector<Index>> groups;
  for (const Index k : pairs) {
    const PairShape* last = groups.empty() ? nullptr : &shapes[groups.back().front()];
    if (last == nullptr || last->ratio != shapes[k].ratio ||
        shapes[k].gap - last->gap > 0.01 * accuracy * last->gap) {
      groups.emplace_back();
    }
    groups.back().push_back(k);
  }
  return groups;
}

std::vector<Matrix> chebyshev_terms(const ChebyshevPanel& panel, std::span<Matrix> values) {
  constexpr std::size_t slice = 512;
  const Matrix analysis = panel.analysis();
  std::vector<Matrix> terms;
  for (const Matrix& value : values) terms.emplace_back(value.rows(), value.columns());
  parallel_chunks(values[0].size(), slice, [&](std::size_t begin, std::size_t end) {
    for (std::size_t term = 0; term < terms.size(); ++term) {
      for (std::size_t k = 0; k < values.size(); ++k) {
        add_scaled(analysis[term][k], values[k].data() + begin, terms[term].data() + begin,
                   end - begin);
      }
    }
  });
  for (Matrix& value : values) value = {};
  return terms;
}

double operator_bytes(const PairSettings& settings) {
  return 32 * square(settings.width) * sizeof(double);
}

std::vector<Matrix> solve_shapes(std::span<const PairShape> shapes, const PairSettings& settings,
                                 const std::function<void(double)>& progress) {
  require_memory(1.6 * operator_bytes(settings) * static_cast<double>(shapes.size()),
                 "the table of close pairs");
  // Rounds of a few seconds let the calling thread report and be interrupted.
  const auto round = static_cast<std::size_t>(omp_get_max_threads() *
                                              std::max(2.0, 2e7 / std::pow(settings.width, 3)));
  std::vector<Matrix> values(shapes.size());
  for (std::size_t done = 0; done < shapes.size(); done += round) {
    if (progress) progress(static_cast<double>(done) / static_cast<double>(shapes.size()));
    const std::size_t count = std::min(round, shapes.size() - done);
    parallel_for(count, 1, [&](std::size_t k) {
      const std::size_t narrowest_first = done + count - 1 - k;
      const PairShape& shape = shapes[narrowest_first];
      values[narrowest_first] = compress_pair(Bipolar(shape.gap, shape.ratio), settings);
    });
  }
  return values;
}

/// Between the two sides and their sum and difference.
void fold(double* row, std::size_t half, double factor) {
  for (double* first : {row, row + 2 * half}) {
    for (std::size_t k = 0; k < half; ++k) {
      const double difference = factor * (first[k] - first[half + k]);
      first[k] = factor * (first[k] + first[half + k]);
      first[half + k] = difference;
    }
  }
}

}  // namespace

PairTable::PairTable(std::span<const PairShape> shapes, const PairSettings& settings,
                     PanelCache* cache, const std::function<void(double)>& progress) {
  struct Group {
    std::vector<Index> pairs;
    const Panel* panel;  // null for a single shape
    PanelCache::Terms* kept;
    std::size_t first_job;
  };
  const auto lock =
      cache != nullptr ? std::unique_lock(cache->guard) : std::unique_lock<std::mutex>();
  const Panels panels = sort_into_panels(shapes, settings);
  // Interpolation stops at about nine digits, so the highest orders solve every pair if they can.
  const bool beyond_table = settings.accuracy < 1e-13 &&
                            operator_bytes(settings) * static_cast<double>(shapes.size()) < 2e9;
  std::vector<Group> groups;
  std::vector<PairShape> jobs;
  for (const auto& [key, panel] : panels) {
    // A moving pair meets a new shape at every step, so a kept panel soon pays.
    std::size_t worth = cache == nullptr ? panel.chebyshev.nodes().size() : 0;
    if (beyond_table) worth = shapes.size();
    auto distinct = equal_shapes(shapes, panel.pairs, settings.accuracy);
    if (distinct.size() <= worth) {
      for (std::vector<Index>& pairs : distinct) {
        jobs.push_back(shapes[pairs.front()]);
        groups.push_back({std::move(pairs), nullptr, nullptr, jobs.size() - 1});
      }
      continue;
    }
    auto* kept =
        cache == nullptr ? nullptr : &cache->panels[{settings.width, key.first, key.second}];
    groups.push_back({panel.pairs, &panel, kept, jobs.size()});
    if (kept != nullptr && *kept) continue;
    for (const auto& [depth, spread] : panel.chebyshev.nodes()) {
      jobs.push_back(
          {settings.close_gap * std::exp(-depth), key.second > 0 ? key.second : std::exp(-spread)});
    }
  }

  std::vector<Matrix> values = solve_shapes(jobs, settings, progress);
  for (const Group& group : groups) {
    const ChebyshevPanel constant({}, {}, 0);
    const ChebyshevPanel& panel = group.panel != nullptr ? group.panel->chebyshev : constant;
    PanelCache::Terms terms = group.kept != nullptr ? *group.kept : nullptr;
    if (!terms) {
      terms = std::make_shared<const std::vector<Matrix>>(
          chebyshev_terms(panel, std::span(values).subspan(group.first_job, panel.nodes().size())));
    }
    if (group.kept != nullptr) *group.kept = terms;
    const std::size_t rough_terms = panel.count_up_to(std::max(2, panel_degree(settings) - 4));
    for (std::size_t k = 0; k < group.pairs.size(); ++k) {
      if (k % batch_size == 0) batches_.push_back({terms, rough_terms, {}, {}});
      const PairShape& shape = shapes[group.pairs[k]];
      batches_.back().pairs.push_back(group.pairs[k]);
      std::ranges::copy(
          panel.polynomials({std::log(settings.close_gap / shape.gap), -std::log(shape.ratio)}),
          std::back_inserter(batches_.back().weights));
    }
  }
}

void PairTable::apply(const Batch& batch, bool rough, Matrix& inputs, Matrix& scratch,
                      Matrix& outputs) {
  const std::vector<Matrix>& terms = *batch.terms;
  const std::size_t count = batch.pairs.size();
  const std::size_t row = terms[0].rows();
  const std::size_t block = terms[0].columns();
  const std::size_t stride = inputs.columns();
  const bool equal_disks = row == 4 * block;
  for (std::size_t k = 0; k < count; ++k) {
    if (equal_disks) fold(inputs[k], block, 0.5);
    std::fill_n(outputs[k], row, 0.0);
  }
  for (std::size_t first = 0; first < row; first += block) {
    for (std::size_t term = 0; term < (rough ? batch.rough_terms : terms.size()); ++term) {
      const double* left = inputs.data() + first;
      if (term > 0) {
        scale_rows(count, block, {&batch.weights[term], terms.size()}, left, scratch.data(),
                   stride);
        left = scratch.data();
      }
      multiply_add(count, block, block, {left, stride}, terms[term][first], block,
                   outputs.data() + first, stride);
    }
  }
  for (std::size_t k = 0; equal_disks && k < count; ++k) fold(outputs[k], block, 1);
}

}  // namespace peanut
