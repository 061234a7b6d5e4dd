#include "stokes/system/wall_drive.hpp"

#include <fmt/format.h>

#include "peanut/errors.hpp"

namespace peanut {
namespace {

void refuse_if(bool is_given, const char* message) {
  if (is_given) throw InputError(message);
}

void require_rest_on_wall(const Background& background, const Arrangement& arrangement,
                          double tolerance) {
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
  if (largest[0] > tolerance * largest[1])
    throw InputError(fmt::format(
        "the background flow must rest on the wall, but has the speed {:.3g} there", largest[0]));
}

}  // namespace

double ChannelDrive::rough_velocity(const Geometry& geometry, const ContactNetwork* network) const {
  if (sets_flux) return mean_velocity;
  const Lattice& cell = geometry.arrangement.lattice.value();
  const double width = cell.area() / cell.shortest();
  return -pressure_gradient /
         (12 / square(width) +
          (network != nullptr ? network->flux_resistance() : 0) * width / cell.shortest());
}

ChannelDrive channel_drive(const Background& background, const Options& options, double unit) {
  if (!std::holds_alternative<Channel>(options.walls)) return {};
  if (background.sets_flux || background.velocity.x != 0)
    return {true,
            background.velocity.x - (background.wall_speeds[0] + background.wall_speeds[1]) / 2};
  return {false, 0, background.pressure_gradient * square(unit) / options.viscosity};
}

void check_wall_drive(const Problem& problem, const Walls& walls, const Arrangement& arrangement) {
  const Background& given = problem.background;
  const auto& [lower, upper] = given.wall_speeds;
  const bool in_channel = std::holds_alternative<Channel>(walls);
  const bool in_container = std::holds_alternative<Container>(walls);
  refuse_if(!std::isfinite(lower + upper + given.pressure_gradient + given.container_spin),
            "the wall speeds, the pressure gradient and the container's spin must be finite");
  refuse_if(!in_channel && (lower != 0 || upper != 0), "wall speeds need a channel");
  refuse_if(!in_channel && given.pressure_gradient != 0, "a pressure gradient needs a channel");
  refuse_if(!in_container && given.container_spin != 0, "a container spin needs a container");
  if (!has_walls(walls)) return;
  const auto& [xx, xy, yx, yy] = given.gradient;
  const bool strains = xx != 0 || yx != 0 || yy != 0;
  refuse_if(problem.net_force.has_value(),
            "a net force cannot be prescribed with walls, which take it up");
  if (in_channel) {
    refuse_if(strains || xy != 0 || given.flow,
              "a channel forbids a shear, a flow gradient or another background flow; set its wall "
              "speeds, its pressure gradient or its mean velocity");
    refuse_if(given.velocity.y != 0, "the mean velocity in a channel must be along x");
    refuse_if((given.sets_flux || given.velocity.x != 0) && given.pressure_gradient != 0,
              "a channel takes a pressure gradient or a mean velocity, not both");
    return;
  }
  const bool streams = given.velocity.x != 0 || given.velocity.y != 0;
  refuse_if(in_container && (strains || xy != 0 || streams || given.flow),
            "a container forbids a shear, a flow gradient, a mean velocity or another background "
            "flow; set its spin");
  refuse_if(strains, "a wall forbids every flow gradient but a shear along it, 0,G,0,0");
  refuse_if(streams, "a wall forbids a mean velocity, since the fluid rests on it");
  if (given.flow) require_rest_on_wall(given, arrangement, 1e-11);
}

double shear_rate_of(const Background& background, const Walls& walls) {
  return std::holds_alternative<Container>(walls) ? 0
                                                  : dragged_by_walls(background, walls).gradient.xy;
}

Background dragged_by_walls(Background background, const Walls& walls) {
  if (const auto* plane = std::get_if<PlaneWall>(&walls)) {
    background.velocity = {-background.gradient.xy * plane->y, 0};
  } else if (const auto* channel = std::get_if<Channel>(&walls)) {
    const auto [lower, upper] = background.wall_speeds;
    background.gradient = {0, (upper - lower) / (channel->upper - channel->lower), 0, 0};
    background.velocity = {lower - background.gradient.xy * channel->lower, 0};
  } else if (const auto* container = std::get_if<Container>(&walls)) {
    background.gradient = {0, -background.container_spin, background.container_spin, 0};
    background.velocity = to_vec(-applied(background.gradient, to_complex(container->center)));
  }
  return background;
}

}  // namespace peanut
