#include "stokes/field/compressed_field.hpp"

#include <algorithm>

#include "stokes/field/necks.hpp"
#include "stokes/modes/evaluation.hpp"

namespace peanut::stokes {
namespace {

/// Evaluates one state at any number of sets of points.
class Evaluator {
 public:
  Evaluator(const Geometry& geometry, const State& state, const Precision& precision,
            bool with_pressure)
      : geometry_(&geometry),
        state_(&state),
        necks_(geometry, state, precision.decay),
        flow_(geometry, precision.reach.cell) {
    const Corrections corrections(*geometry_, state.unknowns.shape().disks, necks_.radii(),
                                  precision);
    const std::optional<Strengths> fewer = necks_.strengths_to_compress();
    const Strengths& compressed = fewer ? *fewer : state.strengths;
    flow_.radiate(corrections, state.unknowns.data(), compressed, PairPart::flow);
    const auto has_vortex = [](const RigidLoad& load) { return load.stream != 0; };
    const auto has_flux = [](const RigidMotion& motion) { return motion.stream != 0; };
    if (with_pressure && (std::ranges::any_of(state.strengths.loads, has_vortex) ||
                          std::ranges::any_of(state.strengths.gap_motions, has_flux))) {
      pressure_.emplace(geometry, precision.reach.cell);
      pressure_->radiate(corrections, state.unknowns.data(), compressed, PairPart::pressure);
    }
    far_images_ = far_images_for_points(
        geometry.arrangement, radius_with_images(geometry.tree(), geometry.domain->mirrors));
  }

  std::vector<FlowSample> operator()(std::span<const Complex> points) const {
    const PointTree targets(points);
    const WallPlan wall_plan(geometry_->tree(), geometry_->domain->mirrors, targets.tree(),
                             near_images(far_images_));
    const auto sum = [&](const TwoBodyOperator& flow, const auto& store) {
      const std::optional<WallFlow>& walls = flow.walls();
      targets.sum(
          flow.sources(), far_images_, far_images_ ? flow.far_series(*far_images_) : Matrix(),
          walls ? walls->surroundings(targets.tree(), wall_plan) : Surroundings{},
          [](std::span<const Complex> cluster) { return Targets(cluster); },
          [&](Index k, Index leaf, const FlowSample& value) {
            store(k, walls ? value + walls->near_part(wall_plan, leaf, points[k]) : value);
          });
    };

    std::vector<FlowSample> samples(points.size());
    const Complex uniform = flow_.uniform_flow(state_->strengths);
    sum(flow_, [&](Index k, const FlowSample& value) {
      samples[k] = {value.velocity + uniform, value.slope};
    });
    if (pressure_)
      sum(*pressure_,
          [&](Index k, const FlowSample& value) { samples[k].slope.real(value.slope.real()); });
    necks_.refine(targets, flow_, pressure_ ? &*pressure_ : nullptr, samples);
    return samples;
  }

 private:
  const Geometry* geometry_;
  const State* state_;
  Necks necks_;
  TwoBodyOperator flow_;
  std::optional<TwoBodyOperator> pressure_;
  std::optional<FarImages> far_images_;
};

}  // namespace

Field::Sampler CompressedField::sampler(bool with_pressure) const {
  Precision precision = field_precision(geometry().options.tolerance, level_);
  if (!geometry().domain->mirrors.empty())
    precision.decay =
        std::min(precision.decay + accuracy::reflection_decay, accuracy::most_reflection_decay);
  const auto evaluator =
      std::make_shared<const Evaluator>(geometry(), state_, precision, with_pressure);
  return [evaluator](std::span<const Complex> points) { return (*evaluator)(points); };
}

}  // namespace peanut::stokes
