#include <fmt/format.h>

#include <algorithm>

#include "geometry/hard_disks.hpp"
#include "geometry/patterns.hpp"
#include "geometry/random.hpp"
#include "geometry/soft_disks.hpp"
#include "numerics/scalar.hpp"
#include "peanut/errors.hpp"
#include "peanut/generate.hpp"

namespace peanut {
namespace {

void check(const PackingOptions& options) {
  if (options.radii.empty() || (options.spread && options.radii.size() != 2)) {
    throw InputError("a packing needs at least one radius, and a spread needs exactly two");
  }
  for (const double radius : options.radii) check_generator(options.count, options.min_gap, radius);
  if (options.power_law != 0 && !options.spread)
    throw InputError("a power law of sizes needs a range of radii");
  if (!(std::abs(options.power_law) <= 10))
    throw InputError(
        fmt::format("the power law must lie between -10 and 10, not {}", options.power_law));
  if (options.jammed && options.fraction != 0)
    throw InputError("jamming sets the area fraction, so it cannot also be given");
  if (!options.jammed && !(options.fraction >= 1e-12 && options.fraction < 1)) {
    throw InputError(
        fmt::format("the area fraction must lie between 0 and 1, not {}", options.fraction));
  }
  if (options.sweeps < 0) throw InputError("the number of sweeps cannot be negative");
}

/// x^y by products and roots, which every platform rounds alike.
double portable_power(double x, double y) {
  double result = 1;
  double rest = std::abs(y);
  for (; rest >= 1; --rest) result *= x;
  while (rest > 0 && x != 1) {
    x = std::sqrt(x);
    rest *= 2;
    if (rest < 1) continue;
    result *= x;
    --rest;
  }
  return y < 0 ? 1 / result : result;
}

/// The radius below which a share of a spread lies.
double quantile(const PackingOptions& options, double share) {
  const double first = options.radii[0];
  const double ratio = options.radii[1] / first;
  if (options.power_law == 0) return first + share * (options.radii[1] - first);
  const double power = 1 - options.power_law;
  // Nearer to the logarithmic case, the general formula loses more than it gains.
  if (std::abs(power) < 1e-3) return first * portable_power(ratio, share);
  return first * portable_power(1 + share * (portable_power(ratio, power) - 1), 1 / power);
}

std::vector<Disk> shuffled_sizes(const PackingOptions& options, Random& random) {
  const std::vector<double>& radii = options.radii;
  std::vector<Disk> disks(options.count);
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(disks.size());
    disks[i].radius = options.spread ? quantile(options, share) : radii[i % radii.size()];
    std::swap(disks[i], disks[random.next() % (i + 1)]);
  }
  return disks;
}

/// Fills rows of a square or a staggered lattice, with the empty sites spread at random.
void place_on_lattice(std::vector<Disk>& disks, double side, double margin, bool staggered,
                      Random& random) {
  const auto count = static_cast<double>(disks.size());
  const double columns = std::ceil(std::sqrt(count * (staggered ? std::sqrt(0.75) : 1)));
  const double rows = staggered ? std::ceil(count / columns) : columns;
  const auto along = [&](double index, double sites) {
    const double border = std::max(margin, side / sites / 2);
    return sites <= 1 ? side / 2 : border + index * (side - 2 * border) / (sites - 1);
  };
  const auto sites = static_cast<std::size_t>(rows * columns);
  std::size_t placed = 0;
  for (std::size_t site = 0; site < sites; ++site) {
    if (random.next() % (sites - site) >= disks.size() - placed) continue;
    const double row = std::floor(static_cast<double>(site) / columns);
    const double shift = staggered ? std::fmod(row, 2) / 2 - 0.25 : 0;
    // A trace of noise lets a lattice that does not fit buckle.
    const double noise = 1e-6 * random.signed_unit();
    disks[placed++].center = {
        along(static_cast<double>(site) - row * columns + shift + noise, columns),
        along(row + 1e-6 * random.signed_unit(), rows)};
  }
}

void scatter(std::vector<Disk>& disks, double side, Random& random) {
  const auto along = [&] { return side * (1 + random.signed_unit()) / 2; };
  for (Disk& disk : disks) disk.center = {along(), along()};
}

Packing shaken(HardDisks packing, double side, const PackingOptions& options) {
  for (int sweep = 0; sweep < options.sweeps; ++sweep) {
    if (options.progress) options.progress("packing", static_cast<double>(sweep) / options.sweeps);
    packing.sweep(options.seed, sweep);
  }
  return {packing.disks(), {side, side, 0}};
}

}  // namespace

Packing generate_packing(const PackingOptions& options) {
  check(options);
  Random random(options.seed);
  std::vector<Disk> disks = shuffled_sizes(options, random);
  double area = 0;
  for (const Disk& disk : disks) area += pi * square(disk.radius);
  if (options.jammed) {
    constexpr double usual_fraction = 0.84;
    const double side = (1 + options.min_gap / 2) * std::sqrt(area / usual_fraction);
    scatter(disks, side, random);
    SoftDisks packing(std::move(disks), side, options);
    packing.jam();
    return packing.packing();
  }
  const double side = std::sqrt(area / options.fraction);
  const auto [least, most] = std::ranges::minmax(disks, {}, &Disk::radius);
  const bool equal = least.radius == most.radius;
  const bool from_lattice = options.power_law == 0 && HardDisks::suits(least.radius, most.radius);
  const auto refuse = [&](const std::string& reason) {
    return InputError(fmt::format("cannot pack {} disks at area fraction {} with gaps of {}: {}",
                                  options.count, options.fraction, options.min_gap, reason));
  };
  const double densest = (equal ? pi / std::sqrt(12.0) : 0.86) /
                         square(1 + options.min_gap * least.radius / most.radius / 2);
  if (from_lattice && options.fraction > densest)
    throw refuse(fmt::format("the limit is about {:.3f}", densest));
  if (side < (2 + options.min_gap) * most.radius)
    throw refuse("their square is narrower than a disk");

  if (from_lattice) {
    for (const bool staggered : {false, true}) {
      const double columns = std::ceil(std::sqrt(static_cast<double>(disks.size())));
      const bool square_fits = side / columns > (2 + options.min_gap) * most.radius;
      if (!staggered && equal && !square_fits && options.fraction > 0.79) continue;
      place_on_lattice(disks, side, options.periodic ? 0 : most.radius, staggered, random);
      HardDisks packing(disks, side, options.periodic, options.min_gap);
      if (packing.separate(3000)) return shaken(std::move(packing), side, options);
    }
  } else {
    scatter(disks, side, random);
    SoftDisks packing(std::move(disks), side, options);
    if (packing.separate())
      return shaken({packing.packing().disks, side, options.periodic, options.min_gap}, side,
                    options);
  }
  throw refuse("they jam. Lower the fraction or the gap");
}

}  // namespace peanut
