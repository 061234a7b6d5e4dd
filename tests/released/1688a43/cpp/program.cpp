// Uses every public name of commit 1688a43. A number that is no closed form is that commit's.
// It writes its files into the working folder.

// Each header is asked for its names before a later one could supply them.
#include <peanut/export.hpp>
#ifndef PEANUT_API
#error "export.hpp lacks PEANUT_API"
#endif

#include <peanut/types.hpp>
using peanut::Box, peanut::Channel, peanut::Container, peanut::Disk, peanut::Gradient, peanut::Load,
    peanut::Motion, peanut::PlaneWall, peanut::Squirmer, peanut::Stress, peanut::Vec2,
    peanut::Walls;

#include <peanut/options.hpp>
using peanut::Expert, peanut::Method, peanut::Network, peanut::Options, peanut::Progress;

#include <peanut/generate.hpp>
using peanut::generate_cluster, peanut::generate_hexagon, peanut::generate_line,
    peanut::generate_packing, peanut::Packing, peanut::PackingOptions;

#include <peanut/suspension.hpp>
using peanut::Background, peanut::Body, peanut::Bulk, peanut::ChannelFlow, peanut::Flow,
    peanut::Permeability, peanut::Problem, peanut::Report, peanut::separate_to_gap,
    peanut::Separation, peanut::shrink_factor, peanut::Solution, peanut::Suspension;

#include <peanut/conduction.hpp>
using peanut::Composite, peanut::Conduction, peanut::EffectiveConductivity, peanut::Electrodes,
    peanut::PotentialField;

#include <peanut/simulate.hpp>
using peanut::CollisionError, peanut::Contact, peanut::DiskError, peanut::Error, peanut::Frame,
    peanut::GapError, peanut::InputError, peanut::Schedule, peanut::simulate, peanut::Snapshot,
    peanut::TooLargeError;

#include <peanut/files.hpp>
using peanut::DiskFile, peanut::FileOptions, peanut::read_disks, peanut::write_conduction,
    peanut::write_disks, peanut::write_flow, peanut::write_solution;

#include <cmath>
#include <cstdio>
#include <fstream>
#include <numbers>
#include <peanut/errors.hpp>
#include <peanut/peanut.hpp>

namespace {

using Disks = std::vector<Disk>;
using Loads = std::vector<Load>;
using Motions = std::vector<Motion>;
using Numbers = std::vector<double>;
using Points = std::vector<Vec2>;
using Texts = std::vector<std::string>;

constexpr double pi = std::numbers::pi;
int failures = 0;

void require(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "line %d does not hold\n", line);
  ++failures;
}

/// To four digits, or to 1e-4 if zero is expected.
void near(double value, double expected, int line = __builtin_LINE()) {
  if (std::abs(value - expected) <= 1e-4 * (expected == 0 ? 1 : std::abs(expected))) return;
  std::fprintf(stderr, "line %d: %.7g is not %.7g\n", line, value, expected);
  ++failures;
}

template <class Value>
Value present(const std::optional<Value>& value) {
  if (!value) throw std::logic_error("an optional value is absent");
  return *value;
}

template <class Failure, class Work>
Failure caught(const Work& work) {
  try {
    static_cast<void>(work());
  } catch (const Failure& failure) {
    return failure;
  }
  throw std::logic_error("nothing was thrown");
}

/// A record filled by position, and by name. The names compile only in their order, so if the last
/// field has its value in both, no field has moved.
template <class Record>
std::array<Record, 2> both(const Record& by_position, const Record& by_name) {
  return {by_position, by_name};
}

double distance(const Disk& first, const Disk& second) {
  return std::hypot(first.center.x - second.center.x, first.center.y - second.center.y);
}

double area(const Disks& disks) {
  double sum = 0;
  for (const auto& [center, radius] : disks) sum += pi * radius * radius;
  return sum;
}

std::string first_line(const char* path) {
  std::string line;
  std::getline(std::ifstream(path), line);
  return line;
}

std::vector<Frame> frames_of(const Disks& disks, const Problem& problem, const Schedule& schedule,
                             const Options& options = {}) {
  std::vector<Frame> frames;
  simulate(disks, problem, schedule, options, [&](const Frame& frame) { frames.push_back(frame); });
  return frames;
}

void plain_values() {
  for (const auto& [x, y] : both<Vec2>({1, 2}, {.x = 1, .y = 2})) require(x == 1 && y == 2);
  for (const auto& [center, radius] : both<Disk>({{1, 2}, 3}, {.center = {1, 2}, .radius = 3}))
    require(center.y == 2 && radius == 3);
  for (const auto& [force, torque] : both<Load>({{1, 2}, 3}, {.force = {1, 2}, .torque = 3}))
    require(force.y == 2 && torque == 3);
  for (const auto& [velocity, spin] :
       both<Motion>({{1, 2}, 3}, {.velocity = {1, 2}, .angular_velocity = 3}))
    require(velocity.y == 2 && spin == 3);
  for (const auto& [xx, xy] : both<Stress>({1, 2}, {.xx = 1, .xy = 2})) require(xx == 1 && xy == 2);
  for (const auto& [xx, xy, yx, yy] :
       both<Gradient>({1, 2, 3, -1}, {.xx = 1, .xy = 2, .yx = 3, .yy = -1}))
    require(xx == 1 && xy == 2 && yx == 3 && yy == -1);
  for (const auto& [lx, ly, tilt] : both<Box>({1, 2, 3}, {.lx = 1, .ly = 2, .tilt = 3}))
    require(lx == 1 && ly == 2 && tilt == 3);
  for (const auto& [y] : both<PlaneWall>({1}, {.y = 1})) require(y == 1);
  for (const auto& [length, lower, upper] :
       both<Channel>({1, 2, 3}, {.length = 1, .lower = 2, .upper = 3}))
    require(length == 1 && lower == 2 && upper == 3);
  for (const auto& [center, radius] : both<Container>({{1, 2}, 3}, {.center = {1, 2}, .radius = 3}))
    require(center.y == 2 && radius == 3);
  for (const auto& [b1, b2, angle] : both<Squirmer>({1, 2, 3}, {.b1 = 1, .b2 = 2, .angle = 3}))
    require(b1 == 1 && b2 == 2 && angle == 3);
  require(std::holds_alternative<std::monostate>(Walls()) && Walls(PlaneWall{}).index() == 1 &&
          Walls(Channel{}).index() == 2 && Walls(Container{}).index() == 3);
}

/// Users fill these to write files and to resume runs, and in tests of their own code.
void result_records() {
  for (const auto& [number, center, motion, load, stresslet] :
       both<Body>({1, {2, 0}, {{}, 3}, {{}, 4}, {5, 0}}, {.number = 1,
                                                         .center = {2, 0},
                                                         .motion = {{}, 3},
                                                         .load = {{}, 4},
                                                         .stresslet = {5, 0}}))
    require(number == 1 && center.x == 2 && motion.angular_velocity == 3 && load.torque == 4 &&
            stresslet.xx == 5);
  for (auto [velocity, pressure, vorticity] : both<Flow>(
           {{{1, 2}}, {3}, {4}}, {.velocity = {{1, 2}}, .pressure = {3}, .vorticity = {4}})) {
    const Numbers taken = std::move(pressure);
    require(velocity[0].y == 2 && taken[0] == 3 && vorticity[0] == 4);
  }
  for (auto& [potential, field] :
       both<PotentialField>({{1}, {{2, 3}}}, {.potential = {1}, .field = {{2, 3}}}))
    require(++potential[0] == 2 && field[0].y == 3);
  const Report named{.converged = true,
                     .error_estimate = 1,
                     .iterations = 2,
                     .order = 3,
                     .close_pairs = 4,
                     .unknowns = 5,
                     .used_network = true,
                     .setup_seconds = 6,
                     .solve_seconds = 7,
                     .notes = {"a"}};
  for (const Report& report : both<Report>({true, 1, 2, 3, 4, 5, true, 6, 7, {"a"}}, named))
    require(report.notes == Texts{"a"});
  for (const auto& [gradient, stress, viscosity] :
       both<Bulk>({{1, 0}, {2, 0}, 3},
                  {.pressure_gradient = {1, 0}, .stress = {2, 0}, .effective_viscosity = 3}))
    require(gradient.x == 1 && stress.xx == 2 && viscosity == 3);
  for (const auto& [stress, mean, gradient] : both<ChannelFlow>(
           {{1, 2}, 3, 4}, {.wall_stress = {1, 2}, .mean_velocity = 3, .pressure_gradient = 4}))
    require(stress[1] == 2 && mean == 3 && gradient == 4);
  for (const auto& [xx, xy, yx, yy, report] : both<Permeability>(
           {1, 2, 3, 4, named}, {.xx = 1, .xy = 2, .yx = 3, .yy = 4, .report = named}))
    require(xx == 1 && xy == 2 && yx == 3 && yy == 4 && report.order == 3);
  for (const auto& [xx, xy, yx, yy, factor, tortuosity] : both<EffectiveConductivity>(
           {1, 2, 3, 4, 5, 6},
           {.xx = 1, .xy = 2, .yx = 3, .yy = 4, .formation_factor = 5, .tortuosity = 6}))
    require(xx == 1 && xy == 2 && yx == 3 && yy == 4 && factor == 5 && tortuosity == 6);
  for (const auto& [disks, largest, mean] :
       both<Separation>({Disks(1), 2, 3}, {.disks = Disks(1), .largest_move = 2, .mean_move = 3}))
    require(disks.size() == 1 && largest == 2 && mean == 3);
  for (const auto& [disks, box] :
       both<Packing>({Disks(1), {2, 3}}, {.disks = Disks(1), .box = {2, 3}}))
    require(disks.size() == 1 && box.ly == 3);
  for (const auto& [first, second, normal, gap, push, friction, slip, stuck, wall] :
       both<Contact>({1, 2, {0, 1}, 3, 4, 5, 6, true, 1}, {.first = 1,
                                                          .second = 2,
                                                          .normal = {0, 1},
                                                          .gap = 3,
                                                          .normal_force = 4,
                                                          .friction_force = 5,
                                                          .slip = 6,
                                                          .stuck = true,
                                                          .wall = 1}))
    require(first == 1 && second == 2 && normal.y == 1 && gap == 3 && push == 4 && friction == 5 &&
            slip == 6 && stuck && wall == 1);
  const Snapshot now{.time = 1,
                     .disks = Disks(1),
                     .angles = {2},
                     .box = Box{3, 3},
                     .next_step = 4,
                     .contact_time = 5,
                     .strain = 6,
                     .history = {7}};
  for (const Snapshot& each : both<Snapshot>({1, Disks(1), {2}, Box{3, 3}, 4, 5, 6, {7}}, now))
    require(each.history == Numbers{7});
  const Solution still = Suspension(Disks(1)).solve({});
  for (const Frame& frame : both<Frame>({now, still, 1, 2, true, {}, {}, {3, 4}, 5, 6, {7, 8}, 9},
                                        {.snapshot = now,
                                        .solution = still,
                                        .steps = 1,
                                        .solves = 2,
                                        .converged = true,
                                        .contact_loads = {},
                                        .contacts = {},
                                        .contact_stress = {3, 4},
                                        .contact_pressure = 5,
                                        .shear_rate = 6,
                                        .contact_wall_stress = {7, 8},
                                        .contact_container_torque = 9}))
    require(frame.contact_container_torque == 9);
}

void defaults() {
  const Options options;
  require(options.tolerance == 1e-5 && options.viscosity == 1 && options.threads == 0 &&
          options.method == Method::peanut && options.network == Network::automatic);
  const PackingOptions packing;
  require(packing.min_gap == 1e-3 && packing.seed == 0 && packing.radii == Numbers{1} &&
          packing.sweeps == 200 && !packing.periodic);
  require(Disk().radius == 1 && Contact().wall == -1 && DiskFile().frames == 1);
  near(generate_line(2, 0.5)[1].center.x - generate_line(2, 0.5)[0].center.x, 2.5);
  const Disks hexagon = generate_hexagon(7, 0.5);
  near(distance(hexagon[0], hexagon[6]), 2.5);
  const Disks cluster = generate_cluster(2, 0.5, 1);
  near(distance(cluster[0], cluster[1]), 2.5);
}

void unbounded_fluid() {
  const auto slip = [](std::size_t /*disk*/, std::span<const double> angles) {
    return Points(angles.size(), {1, 2});
  };
  const auto stream = [](std::span<const Vec2> points) { return Points(points.size(), {10, 20}); };
  const Suspension lone(Disks(1));
  near(lone.solve({.slip = slip, .background = {.flow = stream}}).motions[0].velocity.y, 18);
  // The Stokeslet's constant: U = F (log(reference length / radius) + 1 / 2) / 4 pi.
  const Solution pulled =
      Suspension(Disks(1), {.reference_length = std::numbers::e}).mobility(Loads{{{4 * pi, 0}}});
  near(pulled.motions[0].velocity.x, 1.5);
  require(!pulled.report.notes.empty() && !pulled.channel && !pulled.container_torque &&
          pulled.bodies.empty() && pulled.joint_loads.empty());

  for (const Expert& expert : both<Expert>({60, 100, 40, 400, 0.2, 1e-8}, {.coarse_sources = 60,
                                                                          .fine_sources = 100,
                                                                          .ellipse_sources = 40,
                                                                          .peanut_nodes = 400,
                                                                          .close_gap = 0.2,
                                                                          .gmres_tolerance = 1e-8}))
    require(expert.gmres_tolerance == 1e-8);
  require(Method::one_body != Method::two_body);
  for (const Network network : {Network::on, Network::off}) {
    const Report report =
        Suspension(generate_line(2, 0.01), {.network = network}).mobility(Loads(2, {{}, 1})).report;
    require(report.used_network == (network == Network::on) && report.close_pairs == 1);
    require(report.iterations > 0 && report.unknowns > 0);
    require(report.setup_seconds >= 0 && report.solve_seconds > 0);
  }
}

/// Jeffrey and Onishi's disk, with its centre two radii above the wall.
void plane_wall() {
  const Progress progress = [](std::string_view /*stage*/, double /*fraction*/) {};
  const double strip = std::acosh(2.0);
  const PlaneWall wall{-1};
  for (const Options& options : both<Options>({1e-6,
                                               3,
                                               std::nullopt,
                                               std::nullopt,
                                               1,
                                               Method::peanut,
                                               Network::on,
                                               {},
                                               progress,
                                               wall},
                                              {.tolerance = 1e-6,
                                              .viscosity = 3,
                                              .reference_length = std::nullopt,
                                              .box = std::nullopt,
                                              .threads = 1,
                                              .method = Method::peanut,
                                              .network = Network::on,
                                              .expert = {},
                                              .progress = progress,
                                              .walls = wall})) {
    const Suspension suspension(Disks{{{0, 1}, 1}}, options);
    const Solution moved = suspension.resistance(Motions{{{1, 1}, 1}});
    near(moved.loads[0].force.x, 12 * pi / strip);
    near(moved.loads[0].force.y, 12 * pi / (strip - std::tanh(strip)));
    near(moved.loads[0].torque, 12 * pi / std::tanh(strip));
    near(suspension.mobility(Loads(1), {{0, 1, 0, 0}}).motions[0].velocity.x, std::sqrt(3.0));
  }
}

void channel_flow() {
  const Suspension suspension(Disks{{{3, 2}, 1}}, {.walls = Channel{6, 0, 4}});
  for (const Background& background :
       both<Background>({{}, {}, {}, {-1, 1}, -2, false, 0}, {.gradient = {},
                                                             .velocity = {},
                                                             .flow = {},
                                                             .wall_speeds = {-1, 1},
                                                             .pressure_gradient = -2,
                                                             .sets_flux = false,
                                                             .container_spin = 0})) {
    const auto [stress, mean, gradient] =
        present(suspension.mobility(Loads(1), background).channel);
    near(stress[0] + stress[1], 8);
    near(stress[0] - stress[1], 1.410207);
    near(mean, 2.53216);
    near(gradient, -2);
  }
  const ChannelFlow closed =
      present(suspension.mobility(Loads(1), {.wall_speeds = {1, 1}, .sets_flux = true}).channel);
  near(closed.mean_velocity, 0);
  near(closed.pressure_gradient, 0.7898397);
}

/// Couette's flow between the radii 1 and 2.
void container_flow() {
  const Suspension suspension(Disks{{{1, 1}, 1}}, {.walls = Container{{1, 1}, 2}});
  const Solution held = suspension.resistance(Motions(1), {{}, {}, {}, {}, 0, false, 3});
  near(held.loads[0].torque, -16 * pi);
  near(present(held.container_torque), -16 * pi);
  const Flow flow = held.flow_at(Points{{2.5, 1}});
  near(flow.velocity[0].y, 4 * (1.5 - 1 / 1.5));
  near(flow.vorticity[0], 8);
  near(suspension.mobility(Loads(1), {.container_spin = 3}).motions[0].angular_velocity, 3);
}

void rigid_bodies() {
  const Suspension suspension(Disks{{{0, 0}, 1}, {{3, 0}, 1}});
  const Loads loads{{{0, -1}, 0}, {{0, 1}, 2}};
  for (const Problem& problem :
       both<Problem>({loads, {}, {}, {}, {}, {}, std::nullopt, {7, 7}}, {.loads = loads,
                                                                        .motions = {},
                                                                        .held = {},
                                                                        .squirmers = {},
                                                                        .slip = {},
                                                                        .background = {},
                                                                        .net_force = std::nullopt,
                                                                        .bodies = {7, 7}})) {
    const Solution solution = suspension.solve(problem);
    const Body& body = solution.bodies.at(0);
    require(solution.bodies.size() == 1 && body.number == 7);
    near(body.center.x, 1.5);
    near(body.load.torque, 5);
    near(body.motion.angular_velocity, 0.09966987);
    near(body.stresslet.xy, -1.649486);
    near(solution.motions[1].velocity.y, 1.5 * body.motion.angular_velocity);
    near(solution.loads[1].torque - solution.joint_loads[1].torque, 2);
  }
}

void conductors() {
  const Disks pair{{{-2, 0}, 1}, {{2, 0}, 1}};
  const double charge = 2 * pi / std::acosh(2.0);
  const Composite composite(pair);
  const Conduction held = composite.capacitance(Numbers{1, -1});
  near(held.charges[0], charge);
  require(held.report.converged && !held.conductivity && held.boundary_residuals()[1] < 1e-5);
  const auto [potential, field] = held.field_at(Points{{0, 0}, {2, 0}});
  near(potential[1], -1);
  near(field[0].x, charge / (pi * std::sqrt(3.0)));
  near(composite.elastance(Numbers{charge, -charge}).voltages[1], -1);
  near(composite.capacitance(Numbers{6, 4}, {0, 1}, 0.0).constant_potential, 5);
  for (const Electrodes& electrodes :
       both<Electrodes>({{6, 0}, {0, -charge}, {true, false}, {0, 1}, 0}, {.voltages = {6, 0},
                                                                          .charges = {0, -charge},
                                                                          .held = {true, false},
                                                                          .applied_field = {0, 1},
                                                                          .net_charge = 0})) {
    const Conduction mixed = composite.solve(electrodes);
    near(mixed.voltages[1], 4);
    near(mixed.constant_potential, 5);
  }
  const Conduction dielectric = Composite(Disks(1), Numbers{3}).elastance(Numbers{0}, {2, 0});
  near(dielectric.field_at(Points{{0.5, 0}}).field[0].x, 1);

  // Rayleigh's square array of insulators.
  const double fraction = pi / 16;
  const double expected = 1 - 2 * fraction / (1 + fraction - 0.305827 * std::pow(fraction, 4));
  const Composite array(Disks(1), Numbers{0}, {.box = Box{4, 4}});
  const EffectiveConductivity tensor = present(array.conductivity().conductivity);
  near(tensor.xx, expected);
  near(tensor.yy, expected);
  near(std::abs(tensor.xy) + std::abs(tensor.yx), 0);
  near(present(tensor.formation_factor), 1 / expected);
  near(present(tensor.tortuosity), (1 - fraction) / expected);
  near(array.conductivity().field_at(Points{{2, 0}}).potential[0], -2);
  near(array.conductivity({0, 3}).field_at(Points{{0, 2}}).potential[0], -6);
}

void gaps() {
  const Disks overlapping{{{0, 0}, 1}, {{1.5, 0}, 1}};
  near(shrink_factor(overlapping, 1), 0.5);
  near(shrink_factor(Disks(1), 1, std::nullopt, PlaneWall{-0.5}), 0.25);
  const auto [disks, largest, mean] = separate_to_gap(overlapping, 0.5);
  require(distance(disks[0], disks[1]) >= 2.5 && std::abs(largest - 0.5) < 0.01);
  near(mean, largest);
  const Separation in_cell = separate_to_gap(Disks{{{0, 0}, 1}, {{8.5, 0}, 1}}, 0.5, Box{10, 10});
  require(std::abs(in_cell.disks[1].center.x - 8) < 0.01);
  const Separation lifted = separate_to_gap(Disks(1), 0.5, std::nullopt, PlaneWall{-0.5});
  require(std::abs(lifted.disks[0].center.y - 1) < 0.01);
}

void packings() {
  int calls = 0;
  const Progress progress = [&](std::string_view /*stage*/, double /*fraction*/) { ++calls; };
  const Disks dumbbell = generate_line(2, 0.1);
  const Channel walls{20, 0, 10};
  for (const PackingOptions& options : both<PackingOptions>(
           {3, 0, 0.05, 1, {1}, false, false, 20, progress, 0, false, walls, dumbbell},
           {.count = 3,
           .fraction = 0,
           .min_gap = 0.05,
           .seed = 1,
           .radii = {1},
           .spread = false,
           .periodic = false,
           .sweeps = 20,
           .progress = progress,
           .power_law = 0,
           .jammed = false,
           .walls = walls,
           .shape = dumbbell})) {
    const auto [disks, box] = generate_packing(options);
    require(disks.size() == 6 && box.lx == 20 && box.ly == 10);
    near(distance(disks[4], disks[5]), 2.1);
    near(disks[5].center.x, 1.657128);
  }
  require(calls > 0);
  const Packing spread = generate_packing(
      {.count = 6, .fraction = 0.3, .radii = {1, 3}, .spread = true, .sweeps = 20, .power_law = 3});
  near(area(spread.disks), 45.33592);
  near(area(spread.disks), 0.3 * spread.box.lx * spread.box.ly);
  const Packing jammed =
      generate_packing({.count = 6, .min_gap = 0.01, .periodic = true, .jammed = true});
  near(jammed.box.lx, 5.062922);
}

/// A disk is pressed on a wall and pulled along it.
void wall_contacts() {
  const Problem pressed{.loads = {{{1, -2}, 0}}};
  const Disks disks{{{0, 1.1}, 1}};
  const auto last = [&](double friction) {
    return frames_of(disks, pressed,
                     {.until = 0.1, .every = 0.1, .contact_gap = 0.1, .friction = friction},
                     {.walls = PlaneWall{0}})
        .back();
  };
  const Frame rolling = last(1);
  const Contact& stuck = rolling.contacts.at(0);
  require(stuck.first == 0 && stuck.second == 0 && stuck.wall == 0 && stuck.stuck);
  require(std::abs(stuck.gap - 0.1) < 0.003);
  near(stuck.normal.y, -1);
  near(stuck.normal_force, 2);
  near(stuck.slip, 0);
  near(rolling.contact_loads[0].force.y, 2);
  const Contact sliding = last(0.1).contacts.at(0);
  require(!sliding.stuck && sliding.slip < 0);
  near(sliding.friction_force, 0.2);

  const Schedule slides{.until = 0.01, .every = 0.01, .contact_gap = 0.1, .friction = 0.1};
  const Frame in_channel = frames_of(disks, pressed, slides, {.walls = Channel{6, 0, 5}}).back();
  near(in_channel.contact_wall_stress[0], 0.2 / 6);
  near(in_channel.contact_wall_stress[1], 0);
  const Frame in_container =
      frames_of(disks, pressed, slides, {.walls = Container{{0, 4}, 4}}).front();
  near(in_container.contact_container_torque, 0.2 * 3.95);
}

void pair_contacts() {
  const Disks disks{{{0, 0}, 1}, {{2.1, 0}, 1}};
  const Problem squeezed{.loads = {{{3, 0}, 0}, {{-3, 0}, 0}}};
  const Frame frame = frames_of(disks, squeezed, {0.1, 0.1, 0.1}).back();
  const Contact& contact = frame.contacts.at(0);
  require(contact.first == 0 && contact.second == 1 && contact.wall == -1);
  const double moment = 3 * distance(frame.snapshot.disks[0], frame.snapshot.disks[1]);
  near(contact.normal_force, 3);
  near(frame.contact_pressure, moment / 2);
  near(frame.contact_stress.xx, -moment / 2);

  const Problem driven{.motions = {{{1, 0}, 0}, {{-1, 0}, 0}}, .held = {true, true}};
  const auto collision = caught<CollisionError>([&] {
    return frames_of(disks, driven, {1, 1}, {.tolerance = 1e-2});
  });
  require(collision.cause().disks() == std::vector<std::size_t>{0, 1});
}

/// A lone free disk at height 2 goes twice the strain, and turns by minus half of it.
void changing_shear() {
  const Disks disks{{{0, 2}, 1}};
  const auto loads = [](const Snapshot& now) { return Loads(now.disks.size()); };
  const auto rate = [](double /*time*/) { return 3.0; };
  const double strain = 3 * (2 * std::sin(pi / 8) - std::sin(pi / 4)) * 4 / pi;
  for (Schedule schedule : both<Schedule>({1, 0.5, 0.01, loads, std::nullopt, 0.5, 8, {0.5}, rate},
                                          {.until = 1,
                                          .every = 0.5,
                                          .contact_gap = 0.01,
                                          .loads = loads,
                                          .resume = std::nullopt,
                                          .friction = 0.5,
                                          .shear_period = 8,
                                          .reverse_at = {0.5},
                                          .shear_rate = rate})) {
    const std::vector<Frame> frames = frames_of(disks, {}, schedule, {.tolerance = 1e-7});
    require(frames.size() == 3 && frames[1].snapshot.next_step > 0);
    near(frames.back().shear_rate, -3 * std::cos(pi / 4));
    schedule.resume = frames[1].snapshot;
    const Snapshot end = frames_of(disks, {}, schedule, {.tolerance = 1e-7}).back().snapshot;
    near(end.strain, strain);
    near(end.disks[0].center.x, 2 * strain);
    near(end.angles[0], -strain / 2);
  }
  const Frame tilted =
      frames_of(disks, {.background = {{0, 1, 0, 0}}}, {0.1, 0.1}, {.box = Box{8, 8}}).back();
  near(present(tilted.snapshot.box).tilt, 0.8);
}

void reading() {
  std::ofstream("bare.txt") << "9 9 9 9 9\nA 1 7 2 4\nB 5 8 6 4\n";
  const Texts columns{"type", "x", "y", "z", "mol"};
  const std::map<std::string, double> radii{{"A", 0.5}, {"B", 0.7}};
  for (const FileOptions& options :
       both<FileOptions>({columns, radii, 0, "xz", 1, 0.0, "mol"}, {.columns = columns,
                                                                   .type_radius = radii,
                                                                   .frame = 0,
                                                                   .plane = "xz",
                                                                   .skip_lines = 1,
                                                                   .shear = 0.0,
                                                                   .rigid = "mol"})) {
    const DiskFile file = read_disks("bare.txt", options);
    require(file.disks.size() == 2 && file.disks[1].center.y == 6 && file.disks[1].radius == 0.7);
    require(file.types == Texts{"A", "B"} && file.problem.bodies.at(1) == 4);
  }
  std::ofstream("run.csv") << "time,x,y,fx,fy,contact_fx,contact_fy,mass_of_sun\n"
                              "0,0,0,1,0,0,0,1\n1,2,0,5,0,3,0,1\n";
  const DiskFile last = read_disks("run.csv", {.frame = -1});
  require(last.frames == 2 && last.problem.loads[0].force.x == 5);
  require(last.applied_loads[0].force.x == 2 && !last.notes.empty());

  // The velocity of the image in the cell, which is one cell below the disk.
  std::ofstream("sheared.dump") << "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\n"
                                   "ITEM: BOX BOUNDS xy xz yz pp pp pp\n0 10 0\n0 10 0\n-1 1 0\n"
                                   "ITEM: ATOMS id xu yu vx vy\n1 5 15 10 0\n";
  near(read_disks("sheared.dump", {.shear = 2}).problem.motions[0].velocity.x, 30);
}

void writing() {
  const Disks disks{{{2, 2}, 1}, {{6, 3}, 1.5}};
  const Box box{10, 8, 1};
  const Problem problem{.loads = {{{}, 1}, {{}, 2}}};
  const Texts ids{"4", "9"};
  const Texts types{"1", "2"};
  for (const DiskFile& file : both<DiskFile>(
           {disks, box, {-1, -2}, problem, ids, types, 1, {}, {}, std::nullopt, {}, {}, {0, 3}},
           {.disks = disks,
           .box = box,
           .origin = {-1, -2},
           .problem = problem,
           .ids = ids,
           .types = types,
           .frames = 1,
           .notes = {},
           .applied_loads = {},
           .channel = std::nullopt,
           .voltages = {},
           .charges = {},
           .conductivities = {0, 3}})) {
    write_disks("disks.dump", file);
    const DiskFile again = read_disks(std::filesystem::path("disks.dump"));
    require(again.ids == ids && again.types == types && again.origin.y == -2);
    require(present(again.box).tilt == 1 && again.disks[1].radius == 1.5);

    const Conduction conduction =
        Composite(disks, file.conductivities, {.box = box}).conductivity();
    write_conduction("conduction.gsd", file, conduction);
    const DiskFile charged = read_disks("conduction.gsd");
    require(charged.voltages == conduction.voltages && charged.charges == conduction.charges);
    require(charged.conductivities == Numbers{0, 3});
  }
  const Solution solution = Suspension(disks).solve(problem);
  for (const char* name : {"a.csv", "a.tsv", "a.dump", "a.xyz", "a.gsd", "a.vtk", "a.csv.gz"}) {
    write_solution(name, {disks}, solution);
    const Problem read = read_disks(name).problem;
    require(read.motions[1].velocity.y == solution.motions[1].velocity.y);
    require(read.loads[1].torque == 2);
  }
  require(first_line("a.csv").starts_with("x,y,radius,vx,vy,omega,fx,fy,torque,sxx,sxy"));
  const Points points{{0, 9}};
  write_flow("flow.csv", points, solution.flow_at(points));
  require(first_line("flow.csv").starts_with("x,y,ux,uy,pressure,vorticity"));
  write_disks("channel.xyz", {.disks = disks, .channel = Channel{10, -1, 7}});
  require(present(read_disks("channel.xyz").channel).upper == 7);
}

void exceptions() {
  static_assert(std::is_base_of_v<std::runtime_error, Error> &&
                std::is_base_of_v<Error, CollisionError> &&
                std::is_base_of_v<InputError, DiskError> && std::is_base_of_v<DiskError, GapError>);
  const std::string absent = caught<InputError>([] { return read_disks("absent.csv"); }).what();
  require(absent.find("absent.csv") != std::string::npos);
  const auto negative = caught<DiskError>([] { return Suspension(Disks{{{}, 1}, {{5, 0}, -1}}); });
  require(negative.disks() == std::vector<std::size_t>{1});
  const auto behind =
      caught<GapError>([] { return Suspension(Disks(1), {.walls = PlaneWall{0}}).size(); });
  require(behind.disks() == std::vector<std::size_t>{0});
  caught<TooLargeError>([] { return generate_line(std::size_t{1} << 50, 0.1); });
  caught<Error>([] { return Composite(Disks(1), {}, {.walls = PlaneWall{-2}}); });
  caught<std::range_error>([] {
    const auto stop = [](std::string_view, double) { throw std::range_error("stop"); };
    return Suspension(generate_line(2, 0.1), {.progress = stop}).mobility(Loads(2, {{}, 1}));
  });

  require(DiskError({3}, "is odd").fault() == "is odd" &&
          GapError({3, 4}, "touch").disks()[1] == 4);
  for (const Error& own : {Error("own"), Error(InputError("own")), Error(TooLargeError("own"))})
    require(own.what() == std::string("own"));
}

}  // namespace

int main() {
  for (const auto part :
       {plain_values, result_records, defaults, unbounded_fluid, plane_wall, channel_flow,
        container_flow, rigid_bodies, conductors, gaps, packings, wall_contacts, pair_contacts,
        changing_shear, reading, writing, exceptions}) {
    try {
      part();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s\n", error.what());
      ++failures;
    }
  }
  return failures == 0 ? 0 : 1;
}
