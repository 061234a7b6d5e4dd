// Uses every public name, and fills the aggregates by position, as a user may.
#include <cmath>
#include <iostream>
#include <numbers>
#include <peanut/peanut.hpp>

namespace {

using namespace peanut;
constexpr double pi = std::numbers::pi;

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

bool near(double value, double expected) { return std::abs(value / expected - 1) < 1e-4; }

template <class Failure, class Work>
Failure caught(const Work& work) {
  try {
    work();
  } catch (const Failure& failure) {
    return failure;
  }
  throw std::logic_error("nothing was thrown");
}

void lone_disk() {
  const Progress progress = [](std::string_view /*stage*/, double /*fraction*/) {};
  const Options options{1e-6, 3,       2.0, std::nullopt, 1, Method::peanut, Network::automatic,
                        {},   progress};
  const Suspension suspension(std::vector<Disk>{{{1, 1}, 2}}, options);
  const Solution spun = suspension.mobility(std::vector<Load>{{{0, 0}, 48 * pi}});
  require(suspension.size() == 1 && near(spun.motions[0].angular_velocity, 1), "mobility");
  const auto& [velocity, pressure, vorticity] = spun.flow_at(std::vector<Vec2>{{5, 1}});
  require(near(velocity[0].y, 1) && pressure.size() == vorticity.size(), "flow");
  require(spun.boundary_residuals()[0] < 1e-6 && !spun.bulk, "residual");
  const auto& [converged, estimate, iterations, order, pairs, unknowns, network, setup, solve,
               notes] = spun.report;
  require(converged && estimate <= 1e-6 && order > 0 && pairs == 0, "report");

  const Solution held = suspension.resistance(std::vector<Motion>{{{0, 0}, 1}},
                                              Background{Gradient{1, 0, 0, -1}, {0, 0}, {}});
  require(near(held.loads[0].torque, 48 * pi) && near(held.stresslets[0].xx, 48 * pi),
          "resistance");
  const Problem swimmer{{}, {}, {false}, {Squirmer{2, 1, pi / 2}}, {}, {}, std::nullopt};
  require(near(suspension.solve(swimmer).motions[0].velocity.y, 1), "squirmer");
  const Problem pulled{.motions = {{{1, 0}, 0}}, .held = {true}, .net_force = Vec2{0, 0}};
  require(near(suspension.solve(pulled).flow_at_infinity.x, 1), "net force");
}

void methods() {
  const std::vector<Disk> disks = generate_line(2, 0.1, 1.0);
  const std::vector<Load> loads{{{1, 0}, 1}, {{-1, 0}, 0}};
  const double expected = Suspension(disks).mobility(loads).motions[0].velocity.x;
  for (const Options& options :
       {Options{.method = Method::one_body}, Options{.method = Method::two_body},
        Options{.network = Network::on},
        Options{.network = Network::off, .expert = {60, 100, 40, 400, 0.2, 1e-8}}}) {
    require(near(Suspension(disks, options).mobility(loads).motions[0].velocity.x, expected),
            "method");
  }
}

void cell() {
  const auto [disks, box] = generate_packing({12, 0.4, 0.05, 1, {1, 1.4}, false, true, 50, {}});
  const Suspension suspension(disks, {.box = box});
  const auto [xx, xy, yx, yy, report] = suspension.permeability();
  require(report.converged && xx > 0 && std::abs(xy - yx) < 1e-4 * (xx + yy), "permeability");
  const Solution sheared = suspension.mobility(std::vector<Load>(12), {.gradient = {.xy = 1}});
  const auto [gradient, stress, viscosity] = sheared.bulk.value_or(Bulk{});
  require(near(viscosity.value_or(0), stress.xy), "bulk");
  require(shrink_factor(disks, 1.0, box) < 1, "shrinking");
  require(generate_cluster(5, 0.1, 1, 2.0).size() + generate_hexagon(7, 0.1, 2.0).size() == 12,
          "sizes");
}

void run() {
  const std::vector<Disk> disks{{{0, 2}, 1}};
  const Problem problem{.background = {.gradient = {0, 1, 0, 0}}};
  const auto loads = [](const Snapshot& now) { return std::vector<Load>(now.disks.size()); };
  Snapshot last{0, {}, {}, std::optional<Box>(), 0, 0};
  const auto keep = [&](const Frame& frame) {
    require(frame.converged && frame.solves >= frame.steps && frame.solution.report.converged,
            "frame");
    last = frame.snapshot;
  };
  simulate(disks, problem, Schedule{1, 0.5, 0.01, loads, std::nullopt}, {}, keep);
  simulate(disks, problem, Schedule{2, 0.5, 0.01, loads, last}, {}, keep);
  require(last.time == 2 && near(last.disks[0].center.x, 4) && near(last.angles[0], -1), "run");
}

void errors() {
  const auto overlap = caught<GapError>([] { Suspension(std::vector<Disk>(2)); });
  const DiskError& cause = overlap;
  require(cause.disks().size() == 2 && !cause.fault().empty(), "overlap");
  require(CollisionError(cause).cause().disks() == cause.disks(), "collision");
  static_assert(std::is_base_of_v<InputError, TooLargeError> &&
                std::is_base_of_v<Error, InputError>);
}

}  // namespace

int main() {
  try {
    for (const auto part : {lone_disk, methods, cell, run, errors}) part();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
