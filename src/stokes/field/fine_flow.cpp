// At a wall both forms include the image of the disk's own modes.
#include "stokes/field/fine_flow.hpp"

#include "stokes/domain/exact_pair.hpp"
#include "stokes/modes/conversions.hpp"
#include "stokes/modes/evaluation.hpp"
#include "stokes/pair/reflections.hpp"

namespace peanut::stokes {
namespace {

Reflections solve_pair(const PairFrame& pair, const Unknowns& modes, double decay) {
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

/// The series of a disk's force-free modes, in a frame along `axis`.
Matrix own_series(ConstModes modes, Complex axis, int width) {
  Matrix rows(2, std::size_t{4} * width);
  rotate_modes(modes, axis, {rows[1], width});
  Modes{rows[1], width}.clear_rigid();
  modes_to_outgoing(rows[1], width, rows[0]);
  return rows;
}

FlowSample image_at(const Reflected& image, Complex point) {
  return sample_of([&](Series incoming) { image.add_incoming({point, 1}, 2, incoming); });
}

void add_wall_reflections(const PairInFlow& pair, std::span<const Complex> points, double decay,
                          double jump, std::span<FlowSample> samples) {
  const PairFrame& frame = pair.frame();
  const ConstModes modes = pair.state->unknowns[frame.disk(1)];
  const WallReflections exact(
      frame.shape(), {own_series(modes, frame.axis(1), modes.width)[0], modes.width}, decay);
  const auto [center, radius] = pair.disks[1];
  const RigidMotion on_wall =
      frame.about_center(1, LubricationFlow(pair.geometry->profiles[pair.index],
                                            pair.state->strengths.gap_motions[pair.index])
                                .on_first_side());
  std::array<double, std::size_t{4} * lane_block> vortex{-jump / (8 * pi * radius)};
  const Reflected of_vortex(pair.geometry->arrangement.walls[frame.wall], pair.disks[1],
                            {vortex.data(), lane_block}, 2);
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Complex w = (points[n] - center) / (frame.axis(1) * radius);
    const FlowSample own = exact.at(w);
    samples[n] = samples[n] + FlowSample{own.velocity * frame.axis(1), own.slope / radius} -
                 FlowSample{move_motion(on_wall, points[n] - center).linear,
                            {image_at(of_vortex, points[n]).slope.real(), on_wall.angular / 2}};
  }
}

}  // namespace

std::vector<FlowSample> PairInFlow::fine(std::span<const Complex> points, double decay,
                                         bool without_vortices) const {
  const PairFrame& pair = frame();
  const Bipolar& shape = pair.shape();
  const RigidMotion& motion = state->strengths.gap_motions[index];
  const LubricationFlow lubrication(geometry->profiles[index], motion);
  const double jump = without_vortices ? pair.stiffness().load(motion).stream : 0;
  // The centre of a twin is rounded, and its disk's is not.
  const int known = pair.first_side();
  LanePoints own((points.size() + lane_block - 1) / lane_block);
  for (std::size_t n = 0; n < points.size(); ++n) {
    own.set(n / lane_block, n % lane_block,
            (points[n] - disks[known].center) * std::conj(pair.axis(0)) / pair.unit() +
                shape.center[known]);
  }
  ParityFlows flows = parity_flows(own.rows.rows(), lane_block);
  Matrix slopes(flows[0].rows(), lane_block);
  if (!pair.at_wall()) solve_pair(pair, state->unknowns, decay).add_flows(own, flows, &slopes, 0);
  LubricationFlow::add_velocities({&lubrication, 1}, own, flows, 0);
  std::vector<FlowSample> samples(points.size());
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Complex z = own.at(n / lane_block, n % lane_block);
    const auto value = [n](const Matrix& part) {
      return flow_value(part, n / lane_block, n % lane_block);
    };
    // Both jump on the axis, so they must judge a point's side by the same bits.
    const double of_vortices =
        jump * (vortex_slope(shape, 1, z) - (pair.at_wall() ? 0 : vortex_slope(shape, 0, z)));
    samples[n] = {(value(flows[0]) + value(flows[1])) * pair.axis(0),
                  (value(slopes) + lubrication.slope(z) - of_vortices) / pair.unit()};
  }
  if (pair.at_wall()) add_wall_reflections(*this, points, decay, jump, samples);
  return samples;
}

std::vector<FlowSample> PairInFlow::compressed(std::span<const Complex> points,
                                               const TwoBodyOperator& flow) const {
  const PairFrame& pair = frame();
  Targets targets(points);
  for (int side = 0; side < 2; ++side) {
    const ConstModes modes = flow.correction(std::size_t{2} * index + side);
    std::vector<double> series(modes.size());
    modes_to_outgoing(modes.row, modes.width, series.data());
    targets.add_outgoing({series.data(), modes.width}, modes.width, disks[side]);
  }
  std::vector<FlowSample> samples(points.size());
  if (pair.at_wall()) {
    const ConstModes modes = state->unknowns[pair.disk(1)];
    const int width = flow.sources()[pair.disk(1)].width;
    Matrix row = own_series(modes, 1, width);
    const Series series{row[0], width};
    add_to_outgoing(flow.correction(std::size_t{2} * index + 1), 1, series);
    add_to_outgoing(flow.correction(half_row(geometry->close, index)), -1, series);
    const Reflected image(geometry->arrangement.walls[pair.wall], disks[1], series, width);
    const RigidMotion rigid = flow.walls().value().beside_halves(index);
    for (std::size_t n = 0; n < points.size(); ++n)
      samples[n] = image_at(image, points[n]) +
                   FlowSample{move_motion(rigid, points[n] - disks[0].center).linear,
                              {0, rigid.angular / 2}};
  }
  for (std::size_t n = 0; n < points.size(); ++n) samples[n] = samples[n] + targets[n];
  return samples;
}

}  // namespace peanut::stokes
