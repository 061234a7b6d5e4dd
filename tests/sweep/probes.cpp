#include "sweep/probes.hpp"

#include "sweep/dice.hpp"

namespace peanut::sweep {
namespace {

/// The way from a point to each surface: its direction, and its length, which is negative inside.
struct Way {
  Complex direction;
  double length;
};

std::vector<Way> ways_from(const Case& problem, Complex point) {
  std::vector<Way> ways;
  std::array<Complex, 2> periods{};
  const Walls& walls = problem.options.walls;
  if (const auto& box = problem.options.box) periods = {box->lx, {box->tilt, box->ly}};
  if (const auto* plane = std::get_if<PlaneWall>(&walls))
    ways.push_back({-unit_i, point.imag() - plane->y});
  if (const auto* channel = std::get_if<Channel>(&walls)) {
    ways = {{-unit_i, point.imag() - channel->lower}, {unit_i, channel->upper - point.imag()}};
    periods[0] = channel->length;
  }
  if (const auto* container = std::get_if<Container>(&walls)) {
    const Complex arm = point - to_complex(container->center);
    ways.push_back({arm == 0.0 ? 1 : arm / std::abs(arm), container->radius - std::abs(arm)});
  }
  const auto reach = [&](int edge) { return periods[edge] == 0.0 ? 0 : 2; };
  for (const auto& [center, radius] : problem.disks) {
    for (int i = -reach(0); i <= reach(0); ++i) {
      for (int j = -reach(1); j <= reach(1); ++j) {
        const Complex arm =
            to_complex(center) + 1.0 * i * periods[0] + 1.0 * j * periods[1] - point;
        ways.push_back({arm / length(arm), length(arm) - radius});
      }
    }
  }
  return ways;
}

}  // namespace

std::vector<Probe> probes_of(const Case& problem) {
  Dice dice(1);
  std::vector<Probe> probes;
  for (const Disk& disk : problem.disks) {
    const Complex center = to_complex(disk.center);
    const double radius = disk.radius;
    const auto add = [&](Complex point) {
      std::vector<Way> ways = ways_from(problem, point);
      ways.push_back({0, HUGE_VAL});
      std::ranges::partial_sort(ways, ways.begin() + 2, {}, &Way::length);
      if (ways[0].length > 1e-10 * radius)
        probes.push_back({to_vec(point), ways[0].length + ways[1].length});
    };
    for (const auto& [direction, distance] : ways_from(problem, center)) {
      const double gap = distance - radius;
      if (gap < 0 || gap > radius) continue;
      add(center + (radius + gap / 2) * direction);
      // The pressure of a gap peaks within a few times the root of its width.
      for (const double roots : {0.0, 0.6, -0.9, 2.5}) {
        add(center +
            (radius + gap / 8) * direction * std::polar(1.0, roots * std::sqrt(gap / radius)));
      }
    }
    for (const double height : {1e-6, 1e-6, 1e-6, 1e-6, 1e-6, 1e-6, 0.01, 0.1, 0.4, 1.5})
      add(center + (1 + height) * radius * dice.direction());
  }
  return probes;
}

}  // namespace peanut::sweep
