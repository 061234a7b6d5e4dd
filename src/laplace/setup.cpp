#include "laplace/setup.hpp"

#include <fmt/format.h>
#include <limits>
#include "peanut/errors.hpp"
#include "plane/checked_options.hpp"
#include "plane/geometry/crowding.hpp"

namespace peanut::laplace {
namespace {

const Options& for_conduction(const Options& options) {
  if (has_walls(options.walls)) throw InputError("conduction cannot be used with walls");
  const Expert& e = options.expert;
  if (options.method != Method::peanut || e.coarse_sources != 0 || e.fine_sources != 0 ||
      e.ellipse_sources != 0 || e.peanut_nodes != 0 || e.close_gap != 0 || e.gmres_tolerance != 0)
    throw InputError("conduction cannot be used with the paper's methods or its parameters");
  return options;
}

std::vector<double> checked_conductivities(std::span<const double> given, std::size_t count) {
  if (given.empty()) return std::vector(count, std::numeric_limits<double>::infinity());
  if (given.size() != count)
    throw InputError(fmt::format("there are {} conductivities for {} disks", given.size(), count));
  for (std::size_t i = 0; i < count; ++i) {
    if (!(given[i] >= 0))
      throw DiskError(
          {i}, fmt::format("has the conductivity {}, which must lie between 0 and inf", given[i]));
  }
  return {given.begin(), given.end()};
}

}  // namespace

Setup::Setup(std::span<const Disk> input, std::span<const double> given, const Options& chosen)
    : options(detail::checked_options(for_conduction(chosen), input.size())),
      disks(input.begin(), input.end()),
      conductivities(checked_conductivities(given, input.size())),
      arrangement(disks, options.box),
      size_ratio(checked_size_ratio(disks)),
      contrasts(size()),
      close(arrangement, {}),
      ends(size(), close.pairs),
      necks(neck_radii(arrangement, close.pairs)),
      rates(decay_rates(arrangement, close.closeness, close.pairs, ends)) {
  constexpr double faintest = 1e-20;
  for (Index disk = 0; disk < size(); ++disk) {
    const double contrast = 1 - 2 / (conductivities[tree().original(disk)] + 1);
    contrasts[disk] = contrast == 0 ? faintest : contrast;
  }
  for (const Neighbours& near : close.pairs) pairs.emplace_back(near, tree(), contrasts);
  if (arrangement.lattice) far_images.emplace(*arrangement.lattice, tree()[tree().root()].radius);
  plan = plan_without_close(arrangement, close.closeness,
                            far_images ? far_images->near() : std::vector<Complex>{0});
  seconds = clock.seconds();
}

}  // namespace peanut::laplace
