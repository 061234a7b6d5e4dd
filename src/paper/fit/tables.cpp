#include "paper/fit/tables.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "runtime/memory.hpp"
#include "stokes/modes/conversions.hpp"

namespace peanut::stokes::paper {
namespace {

// In log(close gap / gap). The operator tends to a limit as the gap closes, so panels widen.
constexpr std::array panel_edges{0.0, 0.5, 1.2, 2.2, 3.8, 6.2, 10.0, 16.0};
constexpr std::size_t most_tabled_ratios = 8;

using Batches = std::vector<FittedTables::Batch>;

int panel_nodes(const PairSettings& settings) {
  // At the last digits the fitted coefficients grow, and the interpolant must follow them.
  const double digits = -std::log10(settings.accuracy);
  return static_cast<int>(std::ceil(0.75 * digits + std::max(0.0, digits - 10)));
}

/// Decides how each pair's operator is applied, and builds what that needs.
class Builder {
 public:
  Builder(std::span<const PairFrame> frames, const PairSettings& settings, PanelCache* cache,
          const std::function<void(double)>& progress)
      : frames_(frames), settings_(settings), cache_(cache), progress_(&progress) {}

  Batches build() {
    std::set<double> ratios;
    std::map<std::pair<int, double>, std::vector<Index>> panels;
    for (Index k = 0; k < frames_.size(); ++k) {
      if (ratios.size() <= most_tabled_ratios) ratios.insert(frames_[k].ratio());
    }
    for (Index k = 0; k < frames_.size(); ++k) {
      if (ratios.size() > most_tabled_ratios && settings_.fine_sources == 0 &&
          frames_[k].ratio() != 1) {
        continue;
      }
      const auto* const edge =
          std::upper_bound(panel_edges.begin() + 1, panel_edges.end() - 1, depth(k));
      panels[{edge - panel_edges.begin() - 1, frames_[k].ratio()}].push_back(k);
    }
    for (auto& [key, pairs] : panels) plan_panel(key.first, key.second, std::move(pairs));
    Batches batches;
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
    return std::log(settings_.close_gap / frames_[pair].gap());
  }
  void sort_by_gap(std::vector<Index>& pairs) const {
    std::ranges::stable_sort(pairs, {}, [&](Index k) { return frames_[k].gap(); });
  }

  /// Shapes that differ by rounding alone, as in a lattice, share one operator.
  [[nodiscard]] std::vector<std::vector<Index>> equal_shapes(std::vector<Index> pairs) const {
    sort_by_gap(pairs);
    std::vector<std::vector<Index>> groups;
    for (const Index k : pairs) {
      if (groups.empty() || frames_[k].gap() > (1 + 0.01 * settings_.accuracy) *
                                                   frames_[groups.back().front()].gap()) {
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
    const bool pays = operators * settings_.width <= pairs.size() ||
                      (smooth && (ratio == 1 || cache_ != nullptr));
    if (!pays && settings_.fine_sources == 0) return;
    if (interpolate) {
      auto* kept = cache_ == nullptr ? nullptr : &cache_->panels[{settings_.width, index, ratio}];
      tables_.push_back({std::move(pairs), panel, kept, jobs_.size()});
      for (int j = 0; j < panel.count && (kept == nullptr || !*kept); ++j) {
        jobs_.emplace_back(settings_.close_gap * std::exp(-panel.node(j)), ratio);
      }
    } else {
      for (std::vector<Index>& same : distinct) {
        jobs_.push_back(frames_[same.front()].shape());
        tables_.push_back({std::move(same), {}, nullptr, jobs_.size() - 1});
      }
    }
  }

  /// Rounds of a few seconds let the calling thread report and be interrupted.
  template <class Job>
  void run_jobs(std::size_t count, const Job& job) const {
    const double bytes = 60.0 * settings_.width * settings_.width * sizeof(double);
    require_memory(bytes * static_cast<double>(count), "the table of close pairs");
    const auto round =
        static_cast<std::size_t>(team_size() * std::max(2.0, 2e7 / std::pow(settings_.width, 3)));
    for (std::size_t done = 0; done < count; done += round) {
      if (*progress_) (*progress_)(static_cast<double>(done) / static_cast<double>(count));
      // Narrow gaps come last and take longest, so they start first.
      parallel_for(std::min(round, count - done), 1,
                   [&](std::size_t k) { job(count - 1 - done - k); });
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
            table.panel, frames_[table.pairs[0]].ratio() == 1,
            std::span(values).subspan(table.first_job, table.panel.count));
      }
      if (table.kept != nullptr) *table.kept = series;
      for (std::size_t k = 0; k < table.pairs.size(); ++k) {
        if (k % FittedTables::batch_size == 0) batches.push_back({.pairs = {}, .table = series});
        batches.back().pairs.push_back(table.pairs[k]);
        std::ranges::copy(table.panel.polynomials(depth(table.pairs[k])),
                          std::back_inserter(batches.back().weights));
      }
    }
  }

  std::span<const PairFrame> frames_;
  PairSettings settings_;
  PanelCache* cache_;
  const std::function<void(double)>* progress_;
  std::vector<Table> tables_;
  std::vector<Bipolar> jobs_;
};

}  // namespace

FittedTables::FittedTables(std::span<const PairFrame> frames, const PairSettings& settings,
                           PanelCache* cache, const std::function<void(double)>& progress) {
  const auto lock =
      cache != nullptr ? std::unique_lock(cache->guard) : std::unique_lock<std::mutex>();
  batches_ = Builder(frames, settings, cache, progress).build();
}

std::vector<Index> FittedTables::pairs() const {
  std::vector<Index> all;
  for (const Batch& batch : batches_) all.insert(all.end(), batch.pairs.begin(), batch.pairs.end());
  return all;
}

void FittedTables::Batch::apply(const PairGraph& graph, const RowLayout& layout,
                                const double* modes, std::span<const RigidMotion> motions,
                                ModeRows& outputs, std::span<SideEffect> effects) const {
  const int width = layout.width(0);
  const std::size_t half = std::size_t{2} * width;
  // The padding keeps the rows in different cache sets.
  const auto make = [&] { return Matrix(pairs.size(), 4 * half + lane_block, Uninitialized{}); };
  Matrix inputs = make();
  Matrix scratch = make();
  Matrix results = make();
  const Modes own{scratch.data(), width};
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const PairFrame& pair = graph.frames[pairs[k]];
    for (int side = 0; side < 2; ++side) {
      rotate_modes(layout.at<ConstModes>(modes, pair.disk(side)), pair.axis(side), own);
      own.clear_rigid();
      std::copy_n(own.row, half, inputs[k] + side * half);
      std::copy_n(own.row + half, half, inputs[k] + (2 + side) * half);
    }
    const RigidMotion& motion = motions[pairs[k]];
    double* odd = inputs[k] + 2 * half;
    inputs[k][pair_slot::linear()] = -motion.linear.real();
    odd[pair_slot::linear()] = -motion.linear.imag();
    odd[pair_slot::angular(width)] = -motion.angular;
    odd[pair_slot::stream(width)] = -motion.stream;
  }
  table->apply(weights, inputs, scratch, results);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    for (int side = 0; side < 2; ++side) {
      const std::size_t end = std::size_t{2} * pairs[k] + side;
      const Complex axis = graph.frames[pairs[k]].axis(side);
      std::copy_n(results[k] + side * half, half, own.row);
      std::copy_n(results[k] + (2 + side) * half, half, own.row + half);
      const double* stresslet = own.row + pair_slot::stresslet(width);
      effects[end] = {own[0] * axis, own.spin(),
                      Complex(stresslet[0], stresslet[half]) * axis * axis};
      own.clear_rigid();
      rotate_modes(own, std::conj(axis), outputs[end]);
    }
  }
}

}  // namespace peanut::stokes::paper
