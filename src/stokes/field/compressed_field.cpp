#include "stokes/field/compressed_field.hpp"

#include <algorithm>

#include "stokes/modes/conversions.hpp"
#include "stokes/modes/evaluation.hpp"
#include "stokes/pair/peanut_shape.hpp"
#include "stokes/pair/reflections.hpp"

namespace peanut {
namespace {

constexpr std::size_t points_per_cluster = 80;

struct NeckPoint {
  Index pair;
  Index point;
  Complex position;  // in the pair's frame
};

/// Evaluates one state at any number of sets of points.
class Evaluator {
 public:
  Evaluator(detail::Setup& setup, const State& state, const Orders& orders, bool with_pressure)
      : geometry_(&setup.geometry),
        strengths_(&state.strengths),
        modes_(resized_modes(state.modes, orders.width)),
        orders_(orders),
        flow_(setup.geometry, setup.basis(orders), setup.log_length) {
    flow_.radiate(modes_.data(), state.strengths, Product::exact);
    const auto has_vortex = [](const RigidLoad& load) { return load.stream != 0; };
    const auto has_flux = [](const RigidMotion& motion) { return motion.stream != 0; };
    if (with_pressure && (std::ranges::any_of(state.strengths.loads, has_vortex) ||
                          std::ranges::any_of(state.strengths.contacts, has_flux))) {
      pressure_.emplace(setup.geometry, setup.basis(orders), setup.log_length);
      pressure_->radiate(modes_.data(), state.strengths, Product::smooth_pressure);
    }
    if (const auto& lattice = geometry_->arrangement.lattice) {
      const Circle& root = geometry_->tree()[geometry_->tree().root()];
      far_images_.emplace(*lattice,
                          std::max(root.radius, lattice->cell_radius() + length(root.center)));
    }
  }

  std::vector<FlowSample> operator()(std::span<const Complex> points) const {
    const Clusters clusters(points, points_per_cluster);
    const CircleTree tree(clusters.circles, 4);
    const Plan plan(geometry_->tree(), tree,
                    far_images_ ? far_images_->near() : std::vector<Complex>{0});
    std::vector<FlowSample> samples(points.size());
    const Complex uniform = flow_.uniform_flow(*strengths_);
    sum(flow_, points, clusters, tree, plan, [&](Index k, const FlowSample& value) {
      samples[k] = {value.velocity + uniform, value.slope};
    });
    if (pressure_) {
      sum(*pressure_, points, clusters, tree, plan,
          [&](Index k, const FlowSample& value) { samples[k].slope.real(value.slope.real()); });
    }
    correct_necks(find_necks(points, clusters), samples);
    return samples;
  }

 private:
  template <class Store>
  void sum(const TwoBodyOperator& flow, std::span<const Complex> points, const Clusters& clusters,
           const CircleTree& tree, const Plan& plan, const Store& store) const {
    const SourceSeries& sources = flow.sources();
    const int width = sources.cell_width();
    const Index root = sources.tree().root();
    Matrix outside(1, std::size_t{4} * width);
    if (far_images_)
      far_images_->add(sources[root], sources.tree()[root].radius, {outside.data(), width});
    TargetSeries cells(tree, plan, width);
    cells.scatter(sources);
    parallel_chunks(tree.leaf_count(), 16, [&](std::size_t begin, std::size_t end) {
      std::vector<Shift> shifts;
      std::vector<Complex> members;
      Matrix incoming(1, outside.columns(), Uninitialized{});
      for (auto leaf = static_cast<Index>(begin); leaf < end; ++leaf) {
        const Index first = clusters.starts[tree.original(leaf)];
        members.clear();
        for (Index i = first; i < clusters.starts[tree.original(leaf) + 1]; ++i) {
          members.push_back(points[clusters.order[i]]);
        }
        Targets targets(members);
        cells.collect(sources, leaf, false, shifts, {incoming.data(), width});
        targets.add_incoming({incoming.data(), width}, tree[leaf]);
        if (far_images_) {
          targets.add_incoming({outside.data(), width},
                               {sources.tree()[root].center, far_images_->radius()});
        }
        for (const Link& link : plan[leaf]) {
          if (!link.is_near()) continue;
          const Circle& disk = sources.tree()[link.source];
          targets.add_outgoing(sources[link.source],
                               sources.terms(link.source_share, orders_.width),
                               {disk.center + plan.image(link), disk.radius});
        }
        for (std::size_t k = 0; k < members.size(); ++k)
          store(clusters.order[first + k], targets[k]);
      }
    });
  }

  [[nodiscard]] std::vector<NeckPoint> find_necks(std::span<const Complex> points,
                                                  const Clusters& clusters) const {
    const Arrangement& arrangement = geometry_->arrangement;
    const double reach = 1.5 * arrangement.largest_radius;
    const std::vector<Complex> images = arrangement.images_within(reach);
    auto necks =
        parallel_collect<NeckPoint>(clusters.circles.size(), 32, [&](std::size_t c, auto& found) {
          const Circle& cluster = clusters.circles[c];
          arrangement.for_each_touching(
              {cluster.center, cluster.radius + reach}, images, [&](Index disk, Complex image) {
                geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
                  const PairFrame& pair = geometry_->close.frames[k];
                  const Complex center = arrangement.tree[disk].center + image;
                  if (side == 1 || length(center + pair.origin() - cluster.center) >
                                       cluster.radius + 1.1 * pair.unit())
                    return;
                  const Bipolar shape = pair.shape();
                  const PeanutShape peanut(shape, geometry_->probe_radius);
                  for (Index i = clusters.starts[c]; i < clusters.starts[c + 1]; ++i) {
                    const Complex z = (points[clusters.order[i]] - center) *
                                          std::conj(pair.axis(0)) / pair.unit() +
                                      shape.center[0];
                    if (peanut.in_neck(z))
                      found.push_back({static_cast<Index>(k), clusters.order[i], z});
                  }
                });
              });
        });
    std::ranges::stable_sort(necks, {}, &NeckPoint::pair);
    return necks;
  }

  void correct_necks(const std::vector<NeckPoint>& necks, std::vector<FlowSample>& samples) const {
    std::vector<std::size_t> starts;
    for (std::size_t k = 0; k < necks.size(); ++k) {
      if (k == 0 || necks[k].pair != necks[k - 1].pair) starts.push_back(k);
    }
    starts.push_back(necks.size());
    std::vector<FlowSample> changes(necks.size());
    parallel_for(starts.size() - 1, 16, [&](std::size_t k) {
      refine(std::span(necks).subspan(starts[k], starts[k + 1] - starts[k]), &changes[starts[k]]);
    });
    for (std::size_t k = 0; k < necks.size(); ++k) {
      samples[necks[k].point].velocity += changes[k].velocity;
      samples[necks[k].point].slope += changes[k].slope;
    }
  }

  [[nodiscard]] Reflections solve_pair(const PairFrame& pair) const {
    const std::size_t half = std::size_t{2} * orders_.width;
    std::vector<double> own(2 * half);
    std::vector<double> inputs(4 * half);
    for (int side = 0; side < 2; ++side) {
      rotate_modes(modes_[pair.disk(side)], orders_.width, pair.axis(side), own.data());
      std::copy_n(own.data(), half, &inputs[side * half]);
      std::copy_n(own.data() + half, half, &inputs[(2 + side) * half]);
    }
    const std::vector<Bipolar> copies(lane_block, pair.shape());
    return {copies, {inputs.data(), 0}, orders_.width, orders_.accuracy};
  }

  /// The fine flow of one pair less its compressed one, at points of its neck.
  void refine(std::span<const NeckPoint> necks, FlowSample* changes) const {
    const Index k = necks.front().pair;
    const PairFrame& pair = geometry_->close.frames[k];
    const Bipolar shape = pair.shape();
    const RigidMotion& motion = strengths_->contacts[k];
    const ContactFlow contact(shape, motion);
    const double jump = pair.stiffness().load(motion).stream;
    LanePoints points((necks.size() + lane_block - 1) / lane_block);
    for (std::size_t n = 0; n < necks.size(); ++n)
      points.set(n / lane_block, n % lane_block, necks[n].position);
    ParityFlows flows = parity_flows(points.rows.rows(), lane_block);
    Matrix slopes(flows[0].rows(), lane_block);
    solve_pair(pair).add_flows(points, flows, &slopes, 0);
    ContactFlow::add_velocities({&contact, 1}, points, flows, 0);
    for (std::size_t n = 0; n < necks.size(); ++n) {
      const Complex z = necks[n].position;
      const auto value = [n](const Matrix& part) {
        return flow_value(part, n / lane_block, n % lane_block);
      };
      FlowSample change{(value(flows[0]) + value(flows[1])) * pair.axis(0),
                        value(slopes) + contact.slope(z)};
      if (pressure_) change.slope -= jump * balanced_vortices(shape, z).slope.real();
      for (int side = 0; side < 2; ++side) {
        const Complex w = shape.to_own(side, z) * pair.axis(side);
        FlowSample coarse = force_free_flow(flow_.correction(k, side), w);
        if (pressure_)
          coarse.slope.real(force_free_flow(pressure_->correction(k, side), w).slope.real());
        change.velocity -= coarse.velocity;
        change.slope -= coarse.slope / shape.radius[side];
      }
      *changes++ = {change.velocity, change.slope / pair.unit()};
    }
  }

  const Geometry* geometry_;
  const Strengths* strengths_;
  Matrix modes_;
  Orders orders_;
  TwoBodyOperator flow_;
  std::optional<TwoBodyOperator> pressure_;
  std::optional<FarImages> far_images_;
};

}  // namespace

detail::Field::Sampler CompressedField::sampler(bool with_pressure) const {
  // A solve sees the error of a peanut's fit only where a third disk lies, and a flow shows it
  // everywhere. So the pairs get the order that the tolerance calls for, if the solve had less.
  const Options& options = setup().options;
  const int wanted = Orders::checking_level(std::max(options.tolerance, 1e-7)) + 1;
  const bool raised = options.expert.coarse_sources == 0 && orders_.level < wanted;
  const Orders orders = raised ? Orders(wanted, setup().geometry.probe_radius) : orders_;
  const auto evaluator = std::make_shared<const Evaluator>(setup(), state_, orders, with_pressure);
  return [evaluator](std::span<const Complex> points) { return (*evaluator)(points); };
}

}  // namespace peanut
