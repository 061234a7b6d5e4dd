#include "stokes/field/compressed_field.hpp"

#include <algorithm>

#include "plane/orders.hpp"
#include "stokes/field/necks.hpp"
#include "stokes/modes/evaluation.hpp"

namespace peanut {
namespace {

constexpr std::size_t points_per_cluster = 80;

/// Evaluates one state at any number of sets of points.
class Evaluator {
 public:
  Evaluator(const detail::Setup& setup, const State& state, const Precision& precision,
            bool with_pressure)
      : geometry_(&setup.geometry),
        state_(&state),
        necks_(setup.geometry, state, precision.decay),
        flow_(setup.geometry, precision.reach.cell, setup.log_length) {
    const Corrections corrections(*geometry_, state.modes.layout(), necks_.radii(), precision);
    const std::optional<Strengths> fewer = necks_.strengths_to_compress();
    const Strengths& compressed = fewer ? *fewer : state.strengths;
    flow_.radiate(corrections, state.modes.data(), compressed, PairPart::flow);
    const auto has_vortex = [](const RigidLoad& load) { return load.stream != 0; };
    const auto has_flux = [](const RigidMotion& motion) { return motion.stream != 0; };
    if (with_pressure && (std::ranges::any_of(state.strengths.loads, has_vortex) ||
                          std::ranges::any_of(state.strengths.contacts, has_flux))) {
      pressure_.emplace(setup.geometry, precision.reach.cell, setup.log_length);
      pressure_->radiate(corrections, state.modes.data(), compressed, PairPart::pressure);
    }
    if (const auto& lattice = geometry_->arrangement.lattice) {
      const Circle& root = geometry_->tree()[geometry_->tree().root()];
      double reach = lattice->cell_radius() +
                     (lattice->is_row() ? std::abs(root.center.real()) : length(root.center));
      if (lattice->is_row()) reach = std::hypot(reach, lattice->area() / lattice->shortest());
      far_images_.emplace(
          *lattice, std::max(radius_with_images(geometry_->tree(), geometry_->mirrors), reach));
    }
  }

  std::vector<FlowSample> operator()(std::span<const Complex> points) const {
    const Clusters clusters(points, points_per_cluster);
    const CircleTree tree(clusters.circles, 4);
    const std::vector<Complex> translations =
        far_images_ ? far_images_->near() : std::vector<Complex>{0};
    const Plans plan{{geometry_->tree(), tree, translations},
                     {geometry_->tree(), geometry_->mirrors, tree, translations}};
    std::vector<FlowSample> samples(points.size());
    const Complex uniform = flow_.uniform_flow(state_->strengths);
    sum(flow_, points, clusters, tree, plan, [&](Index k, const FlowSample& value) {
      samples[k] = {value.velocity + uniform, value.slope};
    });
    if (pressure_) {
      sum(*pressure_, points, clusters, tree, plan,
          [&](Index k, const FlowSample& value) { samples[k].slope.real(value.slope.real()); });
    }
    necks_.refine(points, clusters, flow_, pressure_ ? &*pressure_ : nullptr, samples);
    return samples;
  }

 private:
  struct Plans {
    Plan disks;
    WallPlan walls;
  };

  template <class Store>
  void sum(const TwoBodyOperator& flow, std::span<const Complex> points, const Clusters& clusters,
           const CircleTree& tree, const Plans& plans, const Store& store) const {
    const SourceSeries& sources = flow.sources();
    const int width = sources.cell_width();
    const Index root = sources.tree().root();
    Matrix outside =
        far_images_ ? flow.far_series(*far_images_) : Matrix(1, std::size_t{4} * width);
    const std::optional<WallFlow>& walls = flow.walls();
    const Surroundings around = walls ? walls->surroundings(tree, plans.walls) : Surroundings{};
    std::vector<Feed> feeds = around.feeds;
    feeds.push_back({&sources, &plans.disks});
    TargetSeries cells(tree, plans.disks, width);
    cells.scatter(sources, nullptr, around);
    parallel_chunks(tree.leaf_count(), 16, [&](std::size_t begin, std::size_t end) {
      Arrivals arrivals;
      std::vector<Complex> members;
      Matrix incoming(1, outside.columns(), Uninitialized{});
      for (auto leaf = static_cast<Index>(begin); leaf < end; ++leaf) {
        const Index first = clusters.starts[tree.original(leaf)];
        members.clear();
        for (Index i = first; i < clusters.starts[tree.original(leaf) + 1]; ++i) {
          members.push_back(points[clusters.order[i]]);
        }
        Targets targets(members);
        cells.collect(sources, leaf, false, arrivals, {incoming.data(), width});
        targets.add_incoming({incoming.data(), width}, tree[leaf]);
        if (far_images_) {
          targets.add_incoming({outside.data(), width},
                               {sources.tree()[root].center, far_images_->radius()});
        }
        for (const auto& [series, plan] : feeds) {
          for (const Link& link : (*plan)[leaf]) {
            if (!link.is_near()) continue;
            const Circle& disk = series->tree()[link.source];
            targets.add_outgoing((*series)[link.source], series->source_terms(link),
                                 {disk.center + plan->image(link), disk.radius});
          }
        }
        for (std::size_t k = 0; k < members.size(); ++k)
          store(clusters.order[first + k],
                walls ? targets[k] + walls->near_part(plans.walls, leaf, members[k]) : targets[k]);
      }
    });
  }

  const Geometry* geometry_;
  const State* state_;
  Necks necks_;
  TwoBodyOperator flow_;
  std::optional<TwoBodyOperator> pressure_;
  std::optional<FarImages> far_images_;
};

}  // namespace

detail::Field::Sampler CompressedField::sampler(bool with_pressure) const {
  // Measured: a reflection's poles are two orders higher, and cost this much more.
  constexpr double reflection_decay = 3;
  constexpr double rounding_from = 28.4;
  Precision precision = field_precision(setup().options.tolerance, level_);
  if (setup().geometry.has_walls())
    precision.decay = std::min(precision.decay + reflection_decay, rounding_from);
  const auto evaluator =
      std::make_shared<const Evaluator>(setup(), state_, precision, with_pressure);
  return [evaluator](std::span<const Complex> points) { return (*evaluator)(points); };
}

}  // namespace peanut
