#include "stokes/field/field.hpp"

#include <algorithm>
#include <limits>

#include "plane/points.hpp"
#include "runtime/interrupt.hpp"

namespace peanut::stokes {
namespace {

// Bounds the memory of one pass over the tree.
constexpr std::size_t points_per_pass = std::size_t{1} << 21;

}  // namespace

Flow Field::flow_at(std::span<const Vec2> points) const {
  const ThreadScope threads(geometry_->options.threads);
  const double unit = geometry_->unit();
  const std::size_t count = points.size();
  const std::vector<Complex> wrapped = into_domain(geometry_->arrangement, points, "flow");
  Flow flow{std::vector<Vec2>(count), std::vector<double>(count), std::vector<double>(count)};
  if (count == 0) return flow;
  const Sampler& sample = sampler_.get([&] { return sampler(true); });
  const Complex gradient = geometry_->domain->pressure_gradient(*geometry_, outcome_);
  for (std::size_t first = 0; first < count; first += points_per_pass) {
    if (count > 1000)
      geometry_->show_progress("flow", static_cast<double>(first) / static_cast<double>(count));
    const auto samples =
        sample(std::span(wrapped).subspan(first, std::min(points_per_pass, count - first)));
    for (std::size_t k = first; k < first + samples.size(); ++k) {
      const auto& [velocity, slope] = samples[k - first];
      flow.velocity[k] = to_vec(velocity);
      flow.pressure[k] = -4 * geometry_->options.viscosity / unit * slope.real() +
                         dot(gradient, to_complex(points[k]) - unit * wrapped[k]);
      flow.vorticity[k] = 4 / unit * slope.imag();
    }
  }
  add_background(points, flow);
  fill_disks(points, wrapped, flow);
  fill_walls(points, flow);
  return flow;
}

void Field::add_background(std::span<const Vec2> points, Flow& flow) const {
  const Background& background = loading_->problem.background;
  const std::vector<Complex> velocities = loading_->background_at(points);
  for (std::size_t k = 0; k < points.size(); ++k) {
    flow.velocity[k] = to_vec(to_complex(flow.velocity[k]) + velocities[k]);
    if (!background.flow) flow.vorticity[k] += background.gradient.yx - background.gradient.xy;
  }
  if (!background.flow) return;
  // A function gives only velocities, so its vorticity is the circulation around a small circle.
  const double arm = 1e-4 * geometry_->unit();
  for (const Complex direction : {Complex(1), unit_i, Complex(-1), -unit_i}) {
    std::vector<Vec2> moved(points.size());
    std::ranges::transform(points, moved.begin(),
                           [&](Vec2 p) { return to_vec(to_complex(p) + arm * direction); });
    const std::vector<Complex> around = loading_->background_at(moved);
    for (std::size_t k = 0; k < points.size(); ++k)
      flow.vorticity[k] += cross(direction, around[k]) / (2 * arm);
  }
}

void Field::fill_disks(std::span<const Vec2> points, std::span<const Complex> wrapped,
                       Flow& flow) const {
  const Arrangement& arrangement = geometry_->arrangement;
  const std::vector<Complex> images = arrangement.images_within(0);
  const Gradient& gradient = loading_->problem.background.gradient;
  parallel_for(points.size(), 2048, [&](std::size_t k) {
    arrangement.for_each_touching({wrapped[k], 0}, images, [&](Index disk, Complex image) {
      const Circle& circle = arrangement.tree[disk];
      const Complex arm = wrapped[k] - image - circle.center;

      if (length(arm) > circle.radius - surface_rounding(wrapped[k])) return;
      const auto [velocity, spin] = loading_->motion_in(outcome_, disk);
      Complex shift;  // from the disk as given to this image of it
      if (arrangement.lattice) {
        shift = to_complex(points[k]) - arm * arrangement.unit -
                to_complex(geometry_->disks[arrangement.tree.original(disk)].center);
      }
      flow.velocity[k] = to_vec(to_complex(velocity) + unit_i * spin * arrangement.unit * arm +
                                applied(gradient, shift));
      flow.pressure[k] = 0;
      flow.vorticity[k] = 2 * spin;
    });
  });
}

void Field::fill_walls(std::span<const Vec2> points, Flow& flow) const {
  const Background& background = loading_->problem.background;
  const std::vector<Wall>& walls = geometry_->arrangement.walls;
  for (std::size_t side = 0; side < walls.size(); ++side) {
    for (std::size_t k = 0; k < points.size(); ++k) {
      const Complex point = to_complex(points[k]) / geometry_->unit();
      if (walls[side].distance(point) > -surface_rounding(point)) continue;
      const auto [velocity, spin] =
          geometry_->domain->wall_motion(background, side, to_complex(points[k]));
      flow.velocity[k] = velocity;
      flow.pressure[k] = 0;
      flow.vorticity[k] = 2 * spin;
    }
  }
}

std::vector<Complex> Field::wall_nodes(Index disk, double reach) const {
  const auto [center, radius] = geometry_->tree()[disk];
  std::vector<Complex> nodes;
  for (const Wall& wall : geometry_->arrangement.walls) {
    const double distance = wall.distance(center);
    if (distance > std::max(3 * radius, reach)) continue;
    const Complex along = unit_i * wall.normal_near(center);
    for (double step = std::sqrt((distance - radius) * distance); step < 30 * distance; step *= 2) {
      for (const double share : {0.11, -0.15})
        nodes.push_back(into_domain(geometry_->arrangement,
                                    wall.nearest(wall.nearest(center) + share * step * along)));
    }
  }
  return nodes;
}

std::vector<double> Field::check_angles(Index disk) const {
  std::vector<double> angles = fresh_angles();
  geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
    const PairFrame& pair = geometry_->close.frames[k];
    add_gap_angles(std::arg(pair.axis(side)), pair.shape().depth[side], angles);
  });
  return angles;
}

std::vector<double> Field::residuals_against(SurfaceValues surface_values) const {
  const ThreadScope threads(geometry_->options.threads);
  const Geometry& geometry = *geometry_;
  const Sampler sample = sampler(false);
  std::vector<double> residuals(geometry.size());
  double speed = speed_scale(*loading_, outcome_);
  double nearest_wall = std::numeric_limits<double>::infinity();
  for (const Complex center : geometry.tree().centers())
    nearest_wall = std::min(nearest_wall, geometry.arrangement.wall_distance(center));
  for (Index first = 0, disk = 0; first < geometry.size(); first = disk) {
    if (first > 0) geometry_->show_progress("check", static_cast<double>(first) / geometry.size());
    std::vector<Complex> points;
    std::vector<Complex> wanted;
    std::vector<Index> owners;
    for (; disk < geometry.size() && points.size() < points_per_pass; ++disk) {
      allow_interrupt();
      const Circle& circle = geometry.tree()[disk];
      const std::vector<double> angles = check_angles(disk);
      const std::vector<Complex> values = std::invoke(surface_values, *loading_, disk, angles);
      const auto [velocity, spin] = loading_->motion_in(outcome_, disk);
      for (std::size_t k = 0; k < angles.size(); ++k) {
        const Complex arm = std::polar(circle.radius, angles[k]);
        points.push_back(into_domain(geometry_->arrangement, circle.center + arm));
        wanted.push_back(values[k] + move_motion(outcome_.motions[disk], arm).linear);
        speed =
            std::max(speed, length(to_complex(velocity) + unit_i * spin * geometry_->unit() * arm));
      }
      std::ranges::copy(wall_nodes(disk, 1.5 * nearest_wall), std::back_inserter(points));
      wanted.resize(points.size());
      owners.resize(points.size(), geometry.tree().original(disk));
    }
    const std::vector<FlowSample> samples = sample(points);
    for (std::size_t k = 0; k < points.size(); ++k) {
      // Rounding moves a node off its surface, into a shear that a narrow gap makes enormous.
      const double blur = 4 * std::numeric_limits<double>::epsilon() * (2 + length(points[k])) * 4 *
                          std::abs(samples[k].slope.imag());
      raise_to(residuals[owners[k]], std::isfinite(blur + samples[k].slope.real())
                                         ? length(samples[k].velocity - wanted[k]) - blur
                                         : HUGE_VAL);
    }
  }
  for (double& residual : residuals) {
    if (residual > 0) residual = std::isfinite(speed) ? residual / speed : HUGE_VAL;
  }
  return residuals;
}

std::vector<double> Field::boundary_residuals() const {
  geometry_->show_progress("check", 0);
  const Problem& given = loading_->problem;
  return given.slip || given.background.flow ? residuals_against(&Loading::surface_values)
                                             : kept_residuals();
}

const std::vector<double>& Field::kept_residuals() const {
  return residuals_.get([&] { return residuals_against(&Loading::kept_surface_values); });
}

}  // namespace peanut::stokes
