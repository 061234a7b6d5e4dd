#include "plane/fmm/passes.hpp"
#include "stokes/modes/conversions.hpp"
#include "stokes/modes/evaluation.hpp"
#include "support.hpp"

namespace peanut::stokes {
namespace {

TEST(Fmm, MatchesTheDirectSumOverTwoClouds) {
  constexpr int width = 32;
  std::vector<Circle> circles;
  for (const Disk& disk : generate_packing({70, 0.5, 0.05, 1, {0.6, 1}}).disks) {
    for (const double shift : {0.0, 1e5})
      circles.push_back({to_complex(disk.center) + shift, disk.radius});
  }
  const CircleTree tree(circles, 4);
  const Index count = tree.leaf_count();
  SourceSeries sources(tree, width);
  sources.leaves().reshape(make_layout(std::vector(count, width)));
  Random random(2);
  for (Index disk = 0; disk < count; ++disk) {
    Matrix row(1, 4 * width);
    const Modes modes{row.data(), width};
    for (int n = -8; n < 10; ++n) modes.set(n, random_complex(random) * std::pow(0.5, std::abs(n)));
    modes_to_outgoing(row.data(), width, sources.leaves()[disk].row);
  }
  sources.gather({width, width});
  const Plan plan(tree, tree, {0},
                  [](Index target, Index source, Complex) { return target == source; });
  TargetSeries targets(tree, plan, width);
  targets.scatter(sources);

  Matrix fast(count, 4 * width);
  Matrix direct(count, 4 * width);
  std::size_t links = 0;
  for (Index disk = 0; disk < count; ++disk) {
    Arrivals arrivals;
    Matrix incoming(2, 4 * width);
    targets.collect(sources, disk, true, arrivals, {incoming[0], width});
    std::vector<Shift> shifts;
    for (Index other = 0; other < count; ++other) {
      if (other != disk)
        shifts.push_back({sources[other], tree[other].radius,
                          tree[disk].center - tree[other].center, width, width});
    }
    translate(Translation::outgoing_to_incoming, shifts, tree[disk].radius, {incoming[1], width});
    add_incoming_to_modes(incoming[0], width, fast[disk]);
    add_incoming_to_modes(incoming[1], width, direct[disk]);
    links += plan[disk].size();
  }
  EXPECT_LT(relative_error(fast.flat(), direct.flat()), 1e-9);
  EXPECT_LT(links, count * count / 4);
}

// Each size of shift has its own kernel.
TEST(Translation, KeepsTheFlowBetweenAnySizes) {
  for (const auto& [source_radius, target_radius] :
       {std::pair(1.0, 1.0), {1.0, 2.0}, {200.0, 1.0}, {1.0, 200.0}, {40.0, 30.0}}) {
    for (const double gap : {1.0, 12.0}) {
      const auto width_of = [gap](double radius) {
        return round_up(12 + static_cast<int>(40 * radius / gap), lane_block);
      };
      const int source_width = width_of(source_radius);
      const int target_width = width_of(target_radius);
      Matrix row(1, 4 * source_width);
      Matrix series(1, row.columns());
      const Modes modes{row.data(), source_width};
      Random random(3);
      for (int n = modes.lowest(); n < source_width; ++n) modes.set(n, random_complex(random));
      modes.vortex() = 0.5 / source_radius;
      modes_to_outgoing(row.data(), source_width, series.data());
      const Complex direction = std::polar(1.0, 2.2);
      const Circle target{(source_radius + gap + target_radius) * direction, target_radius};
      Shift shift{
          {series.data(), source_width}, source_radius, target.center, source_width, target_width};
      Matrix incoming(1, 4 * target_width);
      translate(Translation::outgoing_to_incoming, {&shift, 1}, target_radius,
                {incoming.data(), target_width});
      const std::vector<Complex> points{target.center - target_radius * direction,
                                        target.center + target_radius};
      Targets direct(points);
      Targets translated(points);
      direct.add_outgoing(shift.source, source_width, {0, source_radius});
      translated.add_incoming({incoming.data(), target_width}, target);
      for (std::size_t k = 0; k < points.size(); ++k) {
        EXPECT_LT(std::abs(translated[k].velocity - direct[k].velocity),
                  1e-8 * (1 + std::abs(direct[k].velocity)))
            << source_radius << " " << target_radius << " " << gap;
      }
    }
  }
}

}  // namespace
}  // namespace peanut::stokes
