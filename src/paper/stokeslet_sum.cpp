#include "paper/stokeslet_sum.hpp"

namespace peanut::stokes::paper {

void DiskSources::add_to(Targets& targets, Complex center) const {
  std::vector<Complex> moved = positions;
  for (Complex& position : moved) position += center;
  targets.add_stokeslets(moved, strengths);
  if (central_torque == 0) return;
  // A rotlet is the same flow for any radius.
  constexpr double radius = 1e-3;
  std::array<double, 8> row{};
  Series{row.data(), 2}.add_psi(1, unit_i * central_torque / (4 * pi * radius));
  targets.add_outgoing({row.data(), 2}, 2, {center, radius});
}

RigidLoad DiskSources::load() const {
  RigidLoad load{0, central_torque};
  for (std::size_t s = 0; s < positions.size(); ++s) {
    load += 8 * pi * RigidLoad{strengths[s], cross(positions[s], strengths[s])};
  }
  return load;
}

Complex DiskSources::stresslet() const {
  Complex sum;
  for (std::size_t s = 0; s < positions.size(); ++s) sum += positions[s] * strengths[s];
  return -4 * pi * sum;
}

StokesletSum::StokesletSum(const Geometry& geometry)
    : geometry_(&geometry),
      outgoing_(geometry.tree(), width),
      incoming_(geometry.tree(), geometry.plan, width) {
  outgoing_.leaves().reshape(make_layout(std::vector(geometry.size(), width)));
}

void StokesletSum::prepare(std::span<const DiskSources> sources) {
  parallel_for(sources.size(), 4, [&](std::size_t disk) {
    const Series series = outgoing_.leaves()[disk];
    std::fill_n(series.row, 4 * width, 0.0);
    const double radius = geometry_->radius(disk);
    series.add_psi(1, unit_i * sources[disk].central_torque / (4 * pi * radius));
    for (std::size_t s = 0; s < sources[disk].positions.size(); ++s) {
      const Complex w = sources[disk].positions[s] / radius;
      const Complex g = sources[disk].strengths[s];
      series.add_phi(0, -g);
      Complex power = 1;
      for (int m = 1; m < width; ++m) {
        series.add_psi(m, g * std::conj(w) * power);
        power *= w;
        series.add_phi(m, g * power / static_cast<double>(m));
        series.add_psi(m, -std::conj(g) * power / static_cast<double>(m));
      }
    }
  });
  outgoing_.gather({width, width});
  incoming_.scatter(outgoing_);
}

std::vector<Complex> StokesletSum::from_others(std::span<const DiskSources> sources, Index disk,
                                               std::span<const Complex> nodes) const {
  const CircleTree& tree = geometry_->tree();
  Arrivals arrivals;
  Matrix incoming(1, std::size_t{4} * width, Uninitialized{});
  incoming_.collect(outgoing_, disk, false, arrivals, {incoming.data(), width});
  Targets targets(nodes);
  targets.add_incoming({incoming.data(), width}, {0, tree[disk].radius});
  std::vector<Complex> velocities(nodes.size());
  for (std::size_t n = 0; n < nodes.size(); ++n) velocities[n] = targets[n].velocity;
  for (const Link& link : geometry_->plan[disk]) {
    if (!link.is_near()) continue;
    add_neighbour(sources[link.source], link.source, tree[link.source].center - tree[disk].center,
                  nodes, velocities);
  }
  geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
    const PairFrame& pair = geometry_->close.frames[k];
    const Index partner = pair.disk(1 - side);
    add_neighbour(sources[partner], partner, pair.offset(side), nodes, velocities);
  });
  return velocities;
}

void StokesletSum::add_neighbour(const DiskSources& sources, Index source, Complex center,
                                 std::span<const Complex> nodes,
                                 std::span<Complex> velocities) const {
  const double radius = geometry_->radius(source);
  const auto is_near = [&](Complex node) {
    return length_squared(node - center) < square(series_reach * radius);
  };
  std::vector<Complex> near_nodes;
  std::vector<Complex> far_nodes;
  for (const Complex node : nodes) (is_near(node) ? near_nodes : far_nodes).push_back(node);
  Targets near(near_nodes);
  Targets far(far_nodes);
  sources.add_to(near, center);
  far.add_outgoing(outgoing_[source], width, {center, radius});
  for (std::size_t n = 0, next_near = 0, next_far = 0; n < nodes.size(); ++n) {
    velocities[n] += (is_near(nodes[n]) ? near[next_near++] : far[next_far++]).velocity;
  }
}

}  // namespace peanut::stokes::paper
