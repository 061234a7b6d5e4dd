#include "paper/source_fit.hpp"

#include "paper/fit/image_sources.hpp"

namespace peanut::stokes::paper {

SourceFit::SourceFit(std::vector<SourceGrid> grids, double damping)
    : grids_(std::move(grids)), factors_(system(), damping) {}

// Each grid has two columns for every source, and three for its rigid motion.
Matrix SourceFit::system() const {
  std::size_t rows = 0;
  std::size_t columns = 0;
  for (const SourceGrid& grid : grids_) {
    rows += 2 * grid.nodes.size();
    columns += 2 * grid.sources.size() + 3;
  }
  Matrix matrix(rows, round_up(static_cast<int>(columns), lane_block));
  std::size_t row = 0;
  for (const SourceGrid& target : grids_) {
    for (const Complex node : target.nodes) {
      std::size_t column = 0;
      const auto put = [&](Complex velocity) {
        matrix[row][column] = velocity.real();
        matrix[row + 1][column++] = velocity.imag();
      };
      for (const SourceGrid& grid : grids_) {
        const Complex arm = node + (target.center - grid.center);
        const std::array central{stokeslet(arm, 1), stokeslet(arm, unit_i)};
        const Complex rotlet = 2.0 * unit_i * arm / length_squared(arm);
        for (const Complex source : grid.sources) {
          for (const Complex g : {Complex(1), unit_i}) {
            const Complex load_flow =
                grid.free ? central[g == 1.0 ? 0 : 1] + cross(source, g) * rotlet : 0;
            put(stokeslet(arm - source, g) - load_flow);
          }
        }
        for (const Complex rigid : {Complex(1), unit_i, unit_i * arm})
          put(grid.free && &grid == &target ? -rigid : 0);
      }
      row += 2;
    }
  }
  return matrix;
}

std::vector<double> SourceFit::project(std::span<const Complex> velocities) const {
  std::vector<double> data;
  for (const Complex velocity : velocities)
    data.insert(data.end(), {velocity.real(), velocity.imag()});
  return factors_.project(std::move(data));
}

std::vector<SourceFit::Part> SourceFit::solve(std::span<const double> coordinates) const {
  const std::vector<double> x = factors_.solve_projected(coordinates);
  std::vector<Part> parts;
  std::size_t row = 0;
  for (const SourceGrid& grid : grids_) {
    Part& part = parts.emplace_back();
    part.sources.positions = grid.sources;
    for (std::size_t s = 0; s < grid.sources.size(); ++s, row += 2) {
      part.sources.strengths.emplace_back(x[row], x[row + 1]);
    }
    if (grid.free) {
      const RigidLoad load = part.sources.load();
      part.sources.positions.emplace_back(0);
      part.sources.strengths.push_back(-load.linear / (8 * pi));
      part.sources.central_torque = -load.angular;
      part.motion = {{x[row], x[row + 1]}, x[row + 2]};
    }
    row += 3;
  }
  return parts;
}

}  // namespace peanut::stokes::paper
