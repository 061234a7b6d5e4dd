#include "peanut/force_chains.hpp"

#include "api/solution.hpp"

namespace peanut {

std::vector<ChainLink> force_chains(const Solution& solution) {
  const stokes::Field& field = detail::Access::field(solution);
  const stokes::Geometry& setup = field.geometry();
  const Gradient& gradient = field.loading().problem.background.gradient;
  std::vector<ChainLink> links;
  for (const stokes::PairFrame& pair : setup.close.frames) {
    if (pair.at_wall()) continue;
    const std::size_t first = setup.tree().original(pair.disk(0));
    const std::size_t second = setup.tree().original(pair.disk(1));
    const Complex arm = pair.offset(0) * setup.unit();
    const Complex to_image =
        arm - to_complex(setup.disks[second].center) + to_complex(setup.disks[first].center);
    const Complex approach = to_complex(solution.motions[first].velocity) -
                             to_complex(solution.motions[second].velocity) -
                             applied(gradient, to_image);
    const double resistance = setup.options.viscosity * pair.stiffness().load({1}).linear.real();
    links.push_back({first, second, to_vec(arm), resistance * dot(approach, pair.axis(0))});
  }
  return links;
}

std::vector<ChainLink> body_links(const Solution& solution) {
  const stokes::Field& field = detail::Access::field(solution);
  std::vector<Disk> disks = field.geometry().disks;
  std::vector<ChainLink> links;
  for (const BodyShape& body : field.loading().shapes) {
    for (const BodyShape::Member& member : body.members)
      disks[member.disk].center = to_vec(member.arm);
    for (const BodyLink& link : spanning_links(disks, body, {}))
      links.push_back(
          {body.members[link.from].disk, body.members[link.to].disk, to_vec(link.offset), 0});
  }
  return links;
}

}  // namespace peanut
