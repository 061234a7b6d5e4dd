#include "stokes/pair/operators.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "numerics/memory.hpp"

namespace peanut {
namespace {

// In log(close gap / gap). The operator tends to a limit as the gap closes, so panels widen.
constexpr std::array panel_edges{0.0, 0.5, 1.2, 2.2, 3.8, 6.2, 10.0, 16.0};
constexpr std::size_t most_tabled_ratios = 8;

using Batches = std::vector<PairOperators::Batch>;

int panel_nodes(const PairSettings& settings) {
  // At the last digits the fitted coefficients grow, and the interpolant must follow them.
  const double digits = -std::log10(settings.accuracy);
  return static_cast<int>(std::ceil(0.75 * digits + std::max(0.0, digits - 10)));
}

/// Decides how each pair's operator is applied, and builds what that needs.
class Builder {
 public:
  Builder(std::span<const PairShape> shapes, const PairSettings& settings, PairCache* cache,
          const std::function<void(double)>& progress)
      : shapes_(shapes), settings_(settings), cache_(cache), progress_(&progress) {}

  Batches build() {
    std::set<double> ratios;
    std::map<std::pair<int, double>, std::vector<Index>> panels;
    for (Index k = 0; k < shapes_.size(); ++k) {
      if (ratios.size() <= most_tabled_ratios) ratios.insert(shapes_[k].ratio);
    }
    for (Index k = 0; k < shapes_.size(); ++k) {
      if (ratios.size() > most_tabled_ratios && settings_.fine_sources == 0 &&
          shapes_[k].ratio != 1) {
        untabled_.push_back(k);
        continue;
      }
      const auto* const edge =
          std::upper_bound(panel_edges.begin() + 1, panel_edges.end() - 1, depth(k));
      panels[{edge - panel_edges.begin() - 1, shapes_[k].ratio}].push_back(k);
    }
    for (auto& [key, pairs] : panels) plan_panel(key.first, key.second, std::move(pairs));
    Batches batches;
    add_fits(batches);
    add_tables(batches);
    return batches;
  }

 private:
  struct Table {
    std::vector<Index> pairs;
    ChebyshevPanel panel;
    std::shared_ptr<const InterpolatedOperator>* kept;
    std::size_t first_job;
  };

  [[nodiscard]] double depth(Index pair) const {
    return std::log(settings_.close_gap / shapes_[pair].gap);
  }
  [[nodiscard]] Bipolar bipolar(Index pair) const {
    return {shapes_[pair].gap, shapes_[pair].ratio};
  }
  void sort_by_gap(std::vector<Index>& pairs) const {
    std::ranges::stable_sort(pairs, {}, [&](Index k) { return shapes_[k].gap; });
  }

  /// Shapes that differ by rounding alone, as in a lattice, share one operator.
  [[nodiscard]] std::vector<std::vector<Index>> equal_shapes(std::vector<Index> pairs) const {
    sort_by_gap(pairs);
    std::vector<std::vector<Index>> groups;
    for (const Index k : pairs) {
      if (groups.empty() ||
          shapes_[k].gap > (1 + 0.01 * settings_.accuracy) * shapes_[groups.back().front()].gap) {
        groups.emplace_back();
      }
      groups.back().push_back(k);
    }
    return groups;
  }

  void plan_panel(int index, double ratio, std::vector<Index> pairs) {
    const ChebyshevPanel panel{panel_edges[index], panel_edges[index + 1], panel_nodes(settings_)};
    auto distinct = equal_shapes(pairs);
    // Interpolation stops at about nine digits.
    const bool smooth = settings_.accuracy >= 1e-11;
    // A moving pair meets a new shape at every step, so a kept panel soon pays.
    const bool interpolate = smooth && (cache_ != nullptr || std::ssize(distinct) > panel.count);
    // An operator costs as much as its width in pairs, each solved in every product.
    const std::size_t operators = interpolate ? panel.count : distinct.size();
    const bool pays = operators * settings_.row_width <= pairs.size() ||
                      (smooth && (ratio == 1 || cache_ != nullptr));
    if (!pays && settings_.fine_sources == 0) {
      untabled_.insert(untabled_.end(), pairs.begin(), pairs.end());
    } else if (interpolate) {
      auto* kept = cache_ == nullptr
                       ? nullptr
                       : &cache_->panels[{settings_.row_width, settings_.width, index, ratio}];
      tables_.push_back({std::move(pairs), panel, kept, jobs_.size()});
      for (int j = 0; j < panel.count && (kept == nullptr || !*kept); ++j) {
        jobs_.emplace_back(settings_.close_gap * std::exp(-panel.node(j)), ratio);
      }
    } else {
      for (std::vector<Index>& same : distinct) {
        jobs_.push_back(bipolar(same.front()));
        tables_.push_back({std::move(same), {}, nullptr, jobs_.size() - 1});
      }
    }
  }

  /// Rounds of a few seconds let the calling thread report and be interrupted.
  template <class Job>
  void run_jobs(std::size_t count, const Job& job) const {
    const double bytes = 60.0 * settings_.row_width * settings_.width * sizeof(double);
    require_memory(bytes * static_cast<double>(count), "the table of close pairs");
    const auto round = static_cast<std::size_t>(omp_get_max_threads() *
                                                std::max(2.0, 2e7 / std::pow(settings_.width, 3)));
    for (std::size_t done = 0; done < count; done += round) {
      if (*progress_) (*progress_)(static_cast<double>(done) / static_cast<double>(count));
      // Narrow gaps come last and take longest, so they start first.
      parallel_for(std::min(round, count - done), 1,
                   [&](std::size_t k) { job(count - 1 - done - k); });
    }
  }

  /// Calls add(batch, pair) for each pair, in new batches that start as copies of `model`.
  template <class Add>
  static void deal(std::span<const Index> pairs, const PairOperators::Batch& model,
                   Batches& batches, const Add& add) {
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      if (k % PairOperators::batch_size == 0) batches.push_back(model);
      batches.back().pairs.push_back(pairs[k]);
      add(batches.back(), pairs[k]);
    }
  }

  void add_tables(Batches& batches) const {
    std::vector<Matrix> values(jobs_.size());
    run_jobs(jobs_.size(), [&](std::size_t k) { values[k] = compress_pair(jobs_[k], settings_); });
    for (const Table& table : tables_) {
      std::shared_ptr<const InterpolatedOperator> series =
          table.kept != nullptr ? *table.kept : nullptr;
      if (!series) {
        series = std::make_shared<const InterpolatedOperator>(
            table.panel, shapes_[table.pairs[0]].ratio == 1,
            std::span(values).subspan(table.first_job, table.panel.count));
      }
      if (table.kept != nullptr) *table.kept = series;
      deal(table.pairs, {.pairs = {}, .table = series}, batches, [&](auto& batch, Index pair) {
        std::ranges::copy(table.panel.polynomials(depth(pair)), std::back_inserter(batch.weights));
      });
    }
  }

  void add_fits(Batches& batches) {
    // The common peanut of a class is thinner than each member's by up to this step.
    const double step = 0.1 * std::sqrt(settings_.probe_radius);
    const double gap_step = settings_.close_gap / std::ceil(settings_.close_gap / step);
    sort_by_gap(untabled_);
    std::map<std::array<int, 4>, std::vector<Index>> by_class;
    for (const Index k : untabled_) {
      by_class[{settings_.row_width, settings_.width, static_cast<int>(shapes_[k].gap / gap_step),
                static_cast<int>(-std::log(shapes_[k].ratio) / (2 * step))}]
          .push_back(k);
    }
    PairCache own;
    auto& fits = (cache_ != nullptr ? *cache_ : own).fits;
    std::vector<std::array<int, 4>> missing;
    for (const auto& [key, pairs] : by_class) {
      if (!fits[key]) missing.push_back(key);
    }
    run_jobs(missing.size(), [&](std::size_t k) {
      const auto [row_width, width, by_gap, by_ratio] = missing[k];
      std::vector<Bipolar> bounds;
      if (cache_ == nullptr) {
        for (const Index pair : by_class.at(missing[k])) bounds.push_back(bipolar(pair));
      } else {
        for (const int edge : {by_ratio, by_ratio + 1})
          bounds.emplace_back((by_gap + 1) * gap_step, std::exp(-2 * step * edge));
      }
      fits.at(missing[k]) = std::make_shared<const SharedFit>(bounds, settings_);
    });
    for (const auto& [key, pairs] : by_class) {
      deal(pairs, {.pairs = {}, .fit = fits.at(key)}, batches,
           [&](auto& batch, Index pair) { batch.shapes.push_back(bipolar(pair)); });
    }
  }

  std::span<const PairShape> shapes_;
  PairSettings settings_;
  PairCache* cache_;
  const std::function<void(double)>* progress_;
  std::vector<Table> tables_;
  std::vector<Bipolar> jobs_;
  std::vector<Index> untabled_;
};

}  // namespace

PairOperators::PairOperators(std::span<const PairShape> shapes, const PairSettings& settings,
                             PairCache* cache, const std::function<void(double)>& progress) {
  const auto lock =
      cache != nullptr ? std::unique_lock(cache->guard) : std::unique_lock<std::mutex>();
  batches_ = Builder(shapes, settings, cache, progress).build();
}

void PairOperators::Batch::apply(Matrix& inputs, Matrix& scratch, Matrix& outputs) const {
  if (table) table->apply(weights, inputs, scratch, outputs);
  if (fit) fit->apply(shapes, inputs, outputs);
}

}  // namespace peanut
