// Every vector target that the machine has, against the scalar one.
#include <hwy/targets.h>

#include <set>

#include "numerics/dense.hpp"
#include "stokes/basis/basis.hpp"
#include "stokes/basis/operator.hpp"
#include "stokes/modes/evaluation.hpp"
#include "support.hpp"

namespace peanut::stokes {
namespace {

using Numbers = std::vector<double>;

/// The scalar target is listed last.
std::vector<Numbers> on_every_target(const std::function<Numbers()>& work) {
  const auto targets = hwy::SupportedAndGeneratedTargets();
  std::vector<Numbers> results;
  std::set<std::string> names;
  for (const auto target : targets) {
    hwy::SetSupportedTargetsForTest(target);
    results.push_back(work());
    names.insert(simd_target());
  }
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_EQ(names.size(), targets.size());
  return results;
}

double difference(const Numbers& values, const Numbers& expected) {
  return relative_error(std::span(values), std::span(expected));
}

/// Passes through every kernel: a solve, its flow, and the point sources of a baseline.
std::vector<double> exercise_kernels() {
  const std::vector<Disk> disks = generate_cluster(12, 0.05, 4);
  const Solution solution =
      Suspension(disks, {.tolerance = 1e-10}).mobility(random_rows<Load>(disks.size(), 5));
  std::vector<double> values = flattened(solution.motions);
  const std::vector<Vec2> points{{0, 1.01}, {30, -4}};
  for (const Vec2 velocity : solution.flow_at(points).velocity) values.push_back(velocity.x);
  const std::vector<Disk> unequal{{{0, 0}, 10}, {{0, 10.501}, 0.5}, {{1.1, 10.6}, 0.5}};
  const Solution wide = Suspension(unequal, {.tolerance = 1e-10}).mobility(random_rows<Load>(3, 6));
  for (const double value : flattened(wide.motions)) values.push_back(value);
  Targets targets(std::vector<Complex>{{1, 2}});
  targets.add_stokeslets(std::vector<Complex>{0, {3, 1}}, std::vector<Complex>{1, unit_i});
  values.push_back(targets[0].velocity.imag());
  return values;
}

TEST(Simd, EveryTargetAgreesWithTheScalarOne) {
  const std::vector<Numbers> results = on_every_target(exercise_kernels);
  for (const Numbers& result : results) EXPECT_LT(difference(result, results.back()), 1e-9);
}

Numbers product(const Geometry& geometry, const Precision& precision, Arithmetic arithmetic) {
  const Basis basis(geometry, lowest_level, geometry.widths(lowest_level));
  ModeRows modes(basis.layout());
  Strengths strengths(geometry);
  Random random(7);
  for (Index disk = 0; disk < geometry.size(); ++disk) {
    for (int n = -8; n < 10; ++n)
      modes[disk].set(n, random_complex(random) * std::pow(0.5, std::abs(n)));
    strengths.loads[disk].angular = random.signed_unit();
  }
  for (std::size_t k = 0; k < strengths.gap_motions.size(); ++k)
    strengths.gap_motions[k].linear = geometry.close.frames[k].gap() * random_complex(random);
  ModeRows velocities(basis.layout());
  TwoBodyOperator(geometry, round_up(precision.reach.cell, lane_block), arithmetic)
      .apply({geometry, basis.layout(), geometry.necks, precision}, modes.data(), strengths,
             velocities.data());
  return {velocities.flat().begin(), velocities.flat().end()};
}

// A solve would hide a faulty inexact product behind more iterations.
TEST(Simd, AProductAgreesOnEveryTargetInBothPrecisions) {
  for (const std::vector<double>& radii : {std::vector{1.0}, {0.3, 2.0}}) {
    const Geometry geometry(generate_packing({150, 0.65, 1e-3, 1, radii}).disks, {});
    const Precision rough = precision_of(Product::rough, lowest_level);
    const auto full = on_every_target([&] { return product(geometry, rough, Arithmetic::full); });
    const auto single =
        on_every_target([&] { return product(geometry, rough, Arithmetic::single); });
    // Single precision groups the terms in its own way, so it is held to the product's true error.
    const Numbers exact = product(geometry, precision_of(Product::exact, 6), Arithmetic::full);
    const double allowed = 1.1 * difference(full.back(), exact);
    EXPECT_LT(allowed, 1e-2);
    for (std::size_t k = 0; k < full.size(); ++k) {
      EXPECT_LT(difference(full[k], full.back()), 1e-11) << k;
      EXPECT_LT(difference(single[k], exact), allowed) << k;
      EXPECT_GT(difference(single[k], full[k]), 0) << k;
    }
  }
}

}  // namespace
}  // namespace peanut::stokes
