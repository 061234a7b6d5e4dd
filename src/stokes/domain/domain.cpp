#include "stokes/domain/domain.hpp"

#include <fmt/format.h>

#include "peanut/errors.hpp"

namespace peanut::stokes {
namespace {

void refuse_if(bool is_given, const char* message) {
  if (is_given) throw InputError(message);
}

void check_wall_motion(const Background& given, bool in_channel, bool in_container) {
  const auto& [lower, upper] = given.wall_speeds;
  refuse_if(!std::isfinite(lower + upper + given.pressure_gradient + given.container_spin),
            "the wall speeds, the pressure gradient and the container's spin must be finite");
  refuse_if(!in_channel && (lower != 0 || upper != 0), "wall speeds need a channel");
  refuse_if(!in_channel && given.pressure_gradient != 0, "a pressure gradient needs a channel");
  refuse_if(!in_container && given.container_spin != 0, "a container spin needs a container");
}

void refuse_net_force(const Problem& given) {
  refuse_if(given.net_force.has_value(),
            "a net force cannot be prescribed with walls, which take it up");
}

/// Beyond a shear along x.
bool strains(const Gradient& g) { return g.xx != 0 || g.yx != 0 || g.yy != 0; }
bool has_own_flow(const Background& given) {
  return strains(given.gradient) || given.gradient.xy != 0 || given.flow;
}
bool streams(const Background& given) { return given.velocity.x != 0 || given.velocity.y != 0; }

void require_rest_on_wall(const Background& background, const Arrangement& arrangement) {
  // Below each disk, off any grid, and then at its centre.
  std::vector<Vec2> points;
  for (Index disk = 0; disk < arrangement.size(); ++disk) {
    const auto [center, radius] = arrangement.tree[disk];
    for (const double shift : {-2.71, -0.57, 0.31, 1.41})
      points.push_back(
          to_vec(arrangement.unit * arrangement.walls[0].nearest(center + shift * radius)));
    points.push_back(to_vec(arrangement.unit * (center + 0.71 * radius * unit_i)));
  }
  const std::vector<Vec2> velocities = background.flow(points);
  std::array<double, 2> largest{};
  for (std::size_t k = 0; k < velocities.size(); ++k) {
    double& speed = largest[k % 5 == 4 ? 1 : 0];
    speed = std::max(speed, std::abs(to_complex(velocities[k])));
  }
  if (largest[0] > 1e-11 * largest[1])
    throw InputError(fmt::format(
        "the background flow must rest on the wall, but has the speed {:.3g} there", largest[0]));
}

class Unbounded final : public Domain {
 public:
  [[nodiscard]] bool is_unbounded() const override { return true; }
};

class InCell final : public Domain {
 public:
  explicit InCell(const Box& box) : box_(box) {}

  [[nodiscard]] double extent(double strain) const override {
    return (box_.lx + box_.ly) * (1 + std::abs(strain));
  }

  [[nodiscard]] Complex pressure_gradient(const PlaneSetup& setup,
                                          const Outcome& outcome) const override {
    return outcome.net_force() * setup.options.viscosity /
           (setup.arrangement.lattice.value().area() * square(setup.unit()));
  }

  void add_results(const PlaneSetup& setup, const Background& background, const Outcome& outcome,
                   Solution& solution) const override {
    const double viscosity = setup.options.viscosity;
    const Complex fluid = 2 * viscosity * strain_of(background.gradient);
    const Complex stress =
        fluid + viscosity * setup.unit() * outcome.total_stresslet() / (box_.lx * box_.ly);
    Bulk bulk{to_vec(pressure_gradient(setup, outcome)), {stress.real(), stress.imag()}, {}};
    if (fluid != 0.0)
      bulk.effective_viscosity = dot(stress, fluid / std::abs(fluid)) / std::abs(fluid);
    solution.bulk = bulk;
  }

  // The bulk results are sums, in which small errors can add up while the values cancel.
  [[nodiscard]] double difference(const PlaneSetup& setup, const Background& background,
                                  const Outcome& rough, const Outcome& better,
                                  const Scales& scales) const override {
    const Arrangement& disks = setup.arrangement;
    const Complex fluid =
        2 * disks.lattice.value().area() * strain_of(background.gradient) * disks.unit;
    const Complex stress = better.total_stresslet();
    const Complex force = better.net_force();
    return std::max(
        relative(length(rough.total_stresslet() - stress),
                 std::max(length(fluid + stress), scales.stresslet * disks.largest_radius)),
        relative(length(rough.net_force() - force), std::max(length(force), scales.load)));
  }

 private:
  Box box_;
};

class AboveWall final : public Domain {
 public:
  explicit AboveWall(const PlaneWall& wall) : wall_(wall) {}

  void check(const Problem& given, const Arrangement& disks) const override {
    Domain::check(given, disks);
    refuse_net_force(given);
    refuse_if(strains(given.background.gradient),
              "a wall forbids every flow gradient but a shear along it, 0,G,0,0");
    refuse_if(streams(given.background),
              "a wall forbids a mean velocity, since the fluid rests on it");
    if (given.background.flow) require_rest_on_wall(given.background, disks);
  }

  [[nodiscard]] Background dragged(Background given) const override {
    given.velocity = {-given.gradient.xy * wall_.y, 0};
    return given;
  }

 private:
  PlaneWall wall_;
};

class InChannel final : public Domain {
 public:
  explicit InChannel(const Channel& channel) : channel_(channel) {}

  [[nodiscard]] double extent(double /*strain*/) const override { return channel_.length; }

  void check(const Problem& problem, const Arrangement& /*disks*/) const override {
    const Background& given = problem.background;
    check_wall_motion(given, true, false);
    refuse_net_force(problem);
    refuse_if(has_own_flow(given),
              "a channel forbids a shear, a flow gradient or another background flow; set its wall "
              "speeds, its pressure gradient or its mean velocity");
    refuse_if(given.velocity.y != 0, "the mean velocity in a channel must be along x");
    refuse_if(sets_flux(given) && given.pressure_gradient != 0,
              "a channel takes a pressure gradient or a mean velocity, not both");
  }

  [[nodiscard]] Background dragged(Background given) const override {
    const auto [lower, upper] = given.wall_speeds;
    given.gradient = {0, (upper - lower) / (channel_.upper - channel_.lower), 0, 0};
    given.velocity = {lower - given.gradient.xy * channel_.lower, 0};
    return given;
  }

  [[nodiscard]] std::optional<ChannelDrive> channel_drive(const PlaneSetup& setup,
                                                          const Background& given) const override {
    if (sets_flux(given)) return ChannelDrive{true, given.velocity.x - mean_wall_speed(given)};
    return ChannelDrive{false, 0,
                        given.pressure_gradient * square(setup.unit()) / setup.options.viscosity};
  }

  [[nodiscard]] Complex pressure_gradient(const PlaneSetup& setup,
                                          const Outcome& outcome) const override {
    return outcome.pressure_gradient * setup.options.viscosity / square(setup.unit());
  }

  void add_results(const PlaneSetup& setup, const Background& background, const Outcome& outcome,
                   Solution& solution) const override {
    ChannelFlow& flow = solution.channel.emplace(flow_of(setup, background, outcome));
    for (double& stress : flow.wall_stress) stress *= setup.options.viscosity / setup.unit();
    flow.pressure_gradient = pressure_gradient(setup, outcome).real();
  }

  // The largest load bounds a disk's share in each sum.
  [[nodiscard]] double difference(const PlaneSetup& setup, const Background& background,
                                  const Outcome& rough, const Outcome& better,
                                  const Scales& scales) const override {
    const Lattice& cell = setup.arrangement.lattice.value();
    const ChannelFlow a = flow_of(setup, background, rough);
    const ChannelFlow b = flow_of(setup, background, better);
    const double stress = std::max(
        {std::abs(b.wall_stress[0]), std::abs(b.wall_stress[1]), scales.load / cell.shortest()});
    double error = relative(std::abs(a.mean_velocity - b.mean_velocity), scales.speed);
    for (int side = 0; side < 2; ++side)
      raise_to(error, relative(std::abs(a.wall_stress[side] - b.wall_stress[side]), stress));
    raise_to(error, relative(std::abs(a.pressure_gradient - b.pressure_gradient),
                             std::max(std::abs(b.pressure_gradient),
                                      stress * cell.shortest() / cell.area())));
    return error;
  }

  void add_contact(const PlaneSetup& /*setup*/, const Neighbours& pair, Complex force,
                   Frame& frame) const override {
    frame.contact_wall_stress[pair.wall] += force.real() / channel_.length;
  }

 private:
  static bool sets_flux(const Background& given) {
    return given.sets_flux || given.velocity.x != 0;
  }
  static double mean_wall_speed(const Background& background) {
    return (background.wall_speeds[0] + background.wall_speeds[1]) / 2;
  }

  /// By the reciprocal theorem, from the loads and the stresslets.
  static ChannelFlow flow_of(const PlaneSetup& setup, const Background& background,
                             const Outcome& outcome) {
    const Arrangement& disks = setup.arrangement;
    const Lattice& cell = disks.lattice.value();
    const double width = cell.area() / cell.shortest();
    double moment = (outcome.disk_stresslet() - outcome.contact_stresslet).imag();
    for (Index disk = 0; disk < disks.size(); ++disk) {
      const RigidLoad& load = outcome.loads[disk];
      moment +=
          load.linear.real() * disks.walls[1].distance(disks.tree[disk].center) + load.angular / 2;
    }
    const double gradient = outcome.pressure_gradient;
    const double lower =
        background.gradient.xy * disks.unit + moment / cell.area() - gradient * width / 2;
    return {{lower, outcome.net_force().real() / cell.shortest() - gradient * width - lower},
            mean_wall_speed(background) + outcome.uniform_flow.real(),
            gradient};
  }

  Channel channel_;
};

class InContainer final : public Domain {
 public:
  explicit InContainer(const Container& container) : container_(container) {}

  [[nodiscard]] double extent(double /*strain*/) const override { return container_.radius; }

  void check(const Problem& given, const Arrangement& /*disks*/) const override {
    check_wall_motion(given.background, false, true);
    refuse_net_force(given);
    refuse_if(has_own_flow(given.background) || streams(given.background),
              "a container forbids a shear, a flow gradient, a mean velocity or another background "
              "flow; set its spin");
  }

  [[nodiscard]] Background dragged(Background given) const override {
    given.gradient = {0, -given.container_spin, given.container_spin, 0};
    given.velocity = to_vec(-applied(given.gradient, to_complex(container_.center)));
    return given;
  }

  [[nodiscard]] double shear_rate(const Background& /*given*/) const override { return 0; }

  [[nodiscard]] Motion wall_motion(const Background& background, std::size_t /*wall*/,
                                   Complex point) const override {
    return {to_vec(linear_flow(background, point)), background.container_spin};
  }

  void add_results(const PlaneSetup& setup, const Background& /*background*/,
                   const Outcome& outcome, Solution& solution) const override {
    solution.container_torque = setup.options.viscosity * setup.unit() * torque_of(setup, outcome);
  }

  [[nodiscard]] double difference(const PlaneSetup& setup, const Background& /*background*/,
                                  const Outcome& rough, const Outcome& better,
                                  const Scales& scales) const override {
    const double torque = torque_of(setup, better);
    return relative(std::abs(torque_of(setup, rough) - torque),
                    std::max(std::abs(torque), scales.load * setup.arrangement.walls[0].radius));
  }

  void add_contact(const PlaneSetup& setup, const Neighbours& pair, Complex force,
                   Frame& frame) const override {
    const Complex inward = pair.offset / length(pair.offset);
    frame.contact_container_torque +=
        (setup.arrangement.walls[0].radius - pair.gap / 2) * setup.unit() * cross(force, inward);
  }

 private:
  static double torque_of(const PlaneSetup& setup, const Outcome& outcome) {
    double torque = 0;
    for (Index disk = 0; disk < setup.size(); ++disk) {
      const RigidLoad& load = outcome.loads[disk];
      torque += load.angular +
                cross(setup.tree()[disk].center - setup.arrangement.walls[0].origin, load.linear);
    }
    return torque;
  }

  Container container_;
};

}  // namespace

std::unique_ptr<Domain> Domain::of(const Options& options) {
  if (const auto* wall = std::get_if<PlaneWall>(&options.walls))
    return std::make_unique<AboveWall>(*wall);
  if (const auto* channel = std::get_if<Channel>(&options.walls))
    return std::make_unique<InChannel>(*channel);
  if (const auto* container = std::get_if<Container>(&options.walls))
    return std::make_unique<InContainer>(*container);
  if (options.box) return std::make_unique<InCell>(*options.box);
  return std::make_unique<Unbounded>();
}

void Domain::place_images(const PlaneSetup& setup, const PairGraph& close) {
  const Arrangement& disks = setup.arrangement;
  for (int side = 0; side < std::ssize(disks.walls); ++side)
    mirrors.emplace_back(disks, close, side);
  annulus = Annulus::find(disks, setup.closeness);
  if (disks.lattice) far_images.emplace(*disks.lattice, radius_with_images(disks.tree, mirrors));
  wall_plan = WallPlan(disks.tree, mirrors, disks.tree, near_images(far_images));
}

void Domain::check(const Problem& given, const Arrangement& /*disks*/) const {
  check_wall_motion(given.background, false, false);
}

}  // namespace peanut::stokes
