#include "stokes/field/necks.hpp"

#include <algorithm>

#include "stokes/modes/conversions.hpp"
#include "stokes/modes/evaluation.hpp"
#include "stokes/pair/reflections.hpp"

namespace peanut {
namespace {

Reflections solve_pair(const PairFrame& pair, const ModeRows& modes, double decay) {
  const int width = std::max(modes[pair.disk(0)].width, modes[pair.disk(1)].width);
  const std::size_t half = std::size_t{2} * width;
  std::vector<double> own(2 * half);
  std::vector<double> inputs(4 * half);
  for (int side = 0; side < 2; ++side) {
    rotate_modes(modes[pair.disk(side)], pair.axis(side), {own.data(), width});
    std::copy_n(own.data(), half, &inputs[side * half]);
    std::copy_n(own.data() + half, half, &inputs[(2 + side) * half]);
  }
  const std::vector<Bipolar> copies(lane_block, pair.shape());
  return {copies, {inputs.data(), 0}, width, std::exp(-decay)};
}

Targets compressed_flow(const TwoBodyOperator& flow, Index pair, const std::array<Circle, 2>& disks,
                        std::span<const Complex> points) {
  Targets targets(points);
  for (int side = 0; side < 2; ++side) {
    const ConstModes modes = flow.correction(std::size_t{2} * pair + side);
    std::vector<double> series(modes.size());
    modes_to_outgoing(modes.row, modes.width, series.data());
    targets.add_outgoing({series.data(), modes.width}, modes.width, disks[side]);
  }
  return targets;
}

}  // namespace

Necks::Necks(const Geometry& geometry, const State& state, double decay)
    : geometry_(&geometry),
      state_(&state),
      decay_(decay),
      images_(geometry.arrangement.images_within(5 * geometry.arrangement.largest_radius)) {
  std::vector<Circle> circles;
  for (const PairFrame& pair : geometry.close.frames) {
    // A wider neck needs fewer modes outside it, and more work inside.
    radii_.push_back(std::max(std::sqrt(pair.ratio()), 2 * pair.shape().focus) * pair.unit());
    circles.push_back({geometry.tree()[pair.disk(0)].center + pair.gap_middle(), radii_.back()});
  }
  if (!circles.empty()) tree_.emplace(circles, 8);
}

std::vector<Necks::Visit> Necks::find(std::span<const Complex> points,
                                      const Clusters& clusters) const {
  if (!tree_) return {};
  const CircleTree& tree = *tree_;
  auto visits =
      parallel_collect<Visit>(clusters.circles.size(), 32, [&](std::size_t c, auto& found) {
        const Circle& cluster = clusters.circles[c];
        for (Index image = 0; image < images_.size(); ++image) {
          tree.for_each_touching(
              {cluster.center - images_[image], cluster.radius}, [&](Index leaf) {
                const PairFrame& pair = geometry_->close.frames[tree.original(leaf)];
                const Complex center = geometry_->tree()[pair.disk(0)].center;
                for (Index i = clusters.starts[c]; i < clusters.starts[c + 1]; ++i) {
                  const Complex point = points[clusters.order[i]] - images_[image];
                  const auto inside = [&](int side) {
                    return length(point - center - (side == 0 ? 0 : pair.offset(0))) <
                           (1 - 1e-6) * pair.radius(side);
                  };
                  if (length(point - tree[leaf].center) <= tree[leaf].radius && !inside(0) &&
                      !inside(1))
                    found.push_back({tree.original(leaf), image, clusters.order[i]});
                }
              });
        }
      });
  std::ranges::stable_sort(visits, {},
                           [](const Visit& visit) { return std::pair(visit.pair, visit.image); });
  return visits;
}

// The compressed flow is huge and steep in a neck. It cancels only if the centres have the very
// bits that they had in the tree.
std::array<Circle, 2> Necks::disks_of(const Visit& visit) const {
  const PairFrame& pair = geometry_->close.frames[visit.pair];
  std::array disks{geometry_->tree()[pair.disk(0)], geometry_->tree()[pair.disk(1)]};
  disks[0].center += images_[visit.image];
  const Complex shift = disks[0].center + pair.offset(0) - disks[1].center;
  disks[1].center +=
      std::ranges::min(images_, {}, [&](Complex image) { return length_squared(image - shift); });
  return disks;
}

std::vector<FlowSample> Necks::fine_flow(Index k, Complex center, std::span<const Complex> points,
                                         bool without_vortices) const {
  const PairFrame& pair = geometry_->close.frames[k];
  const Bipolar& shape = pair.shape();
  const RigidMotion& motion = state_->strengths.contacts[k];
  const ContactFlow contact(geometry_->profiles[k], motion);
  const double jump = without_vortices ? pair.stiffness().load(motion).stream : 0;
  LanePoints own((points.size() + lane_block - 1) / lane_block);
  for (std::size_t n = 0; n < points.size(); ++n) {
    own.set(n / lane_block, n % lane_block,
            (points[n] - center) * std::conj(pair.axis(0)) / pair.unit() + shape.center[0]);
  }
  ParityFlows flows = parity_flows(own.rows.rows(), lane_block);
  Matrix slopes(flows[0].rows(), lane_block);
  solve_pair(pair, state_->modes, decay_).add_flows(own, flows, &slopes, 0);
  ContactFlow::add_velocities({&contact, 1}, own, flows, 0);
  std::vector<FlowSample> samples(points.size());
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Complex z = own.at(n / lane_block, n % lane_block);
    const auto value = [n](const Matrix& part) {
      return flow_value(part, n / lane_block, n % lane_block);
    };
    samples[n] = {
        (value(flows[0]) + value(flows[1])) * pair.axis(0),
        (value(slopes) + contact.slope(z) - jump * vortex_pair_slope(shape, z)) / pair.unit()};
  }
  return samples;
}

void Necks::refine(std::span<const Complex> points, const Clusters& clusters,
                   const TwoBodyOperator& flow, const TwoBodyOperator* pressure,
                   std::span<FlowSample> samples) const {
  const std::vector<Visit> visits = find(points, clusters);
  std::vector<std::size_t> starts;
  for (std::size_t n = 0; n < visits.size(); ++n) {
    if (n == 0 || visits[n].pair != visits[n - 1].pair || visits[n].image != visits[n - 1].image)
      starts.push_back(n);
  }
  starts.push_back(visits.size());
  std::vector<FlowSample> changes(visits.size());
  parallel_for(starts.size() - 1, 4, [&](std::size_t group) {
    const std::size_t first = starts[group];
    const Index pair = visits[first].pair;
    const std::array<Circle, 2> disks = disks_of(visits[first]);
    std::vector<Complex> members;
    for (std::size_t n = first; n < starts[group + 1]; ++n)
      members.push_back(points[visits[n].point]);
    const std::vector<FlowSample> fine =
        fine_flow(pair, disks[0].center, members, pressure != nullptr);
    const Targets coarse = compressed_flow(flow, pair, disks, members);
    for (std::size_t n = 0; n < members.size(); ++n)
      changes[first + n] = {fine[n].velocity - coarse[n].velocity, fine[n].slope - coarse[n].slope};
    if (pressure == nullptr) return;
    const Targets coarse_pressure = compressed_flow(*pressure, pair, disks, members);
    for (std::size_t n = 0; n < members.size(); ++n)
      changes[first + n].slope.real((fine[n].slope - coarse_pressure[n].slope).real());
  });
  for (std::size_t n = 0; n < visits.size(); ++n) {
    samples[visits[n].point].velocity += changes[n].velocity;
    samples[visits[n].point].slope += changes[n].slope;
  }
}

}  // namespace peanut
