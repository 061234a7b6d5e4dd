#include "sweep/surfaces.hpp"

#include <limits>

namespace peanut::sweep {

std::vector<Complex> surface_velocities(const Case& problem, const Motion& motion, std::size_t disk,
                                        std::span<const double> angles) {
  const Problem& given = problem.problem;
  const std::vector<Vec2> slips =
      given.slip ? given.slip(disk, angles) : std::vector<Vec2>(angles.size());
  const auto [b1, b2, heading] = given.squirmers.empty() ? Squirmer{} : given.squirmers[disk];
  std::vector<Complex> velocities(angles.size());
  for (std::size_t k = 0; k < angles.size(); ++k) {
    const double along = motion.angular_velocity * problem.disks[disk].radius +
                         b1 * std::sin(angles[k] - heading) +
                         b2 * std::sin(2 * (angles[k] - heading));
    velocities[k] = to_complex(motion.velocity) + to_complex(slips[k]) +
                    unit_i * along * std::polar(1.0, angles[k]);
  }
  return velocities;
}

double surface_miss(const Case& problem, const Solution& solution) {
  std::vector<Vec2> points;
  std::vector<Complex> wanted;
  double extent = 0;
  for (std::size_t i = 0; i < problem.disks.size(); ++i) {
    const auto [center, radius] = problem.disks[i];
    // The probes nearest to it are in its gaps, and all around it.
    std::vector<double> angles;
    for (const Probe& probe : problem.probes) {
      const Complex arm = to_complex(probe.point) - to_complex(center);
      if (length(arm) < 1.02 * radius) angles.push_back(std::arg(arm));
    }
    for (const double angle : angles)
      points.push_back(to_vec(to_complex(center) + std::polar(radius, angle)));
    const std::vector<Complex> own = surface_velocities(problem, solution.motions[i], i, angles);
    wanted.insert(wanted.end(), own.begin(), own.end());
    extent = std::max(extent, length(to_complex(center)) + 2 * radius);
  }
  const Flow flow = solution.flow_at(points);
  double miss = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const double blur =
        4 * std::numeric_limits<double>::epsilon() * extent * std::abs(flow.vorticity[k]);
    raise_to(miss, length(to_complex(flow.velocity[k]) - wanted[k]) - blur);
  }
  return miss;
}

}  // namespace peanut::sweep
