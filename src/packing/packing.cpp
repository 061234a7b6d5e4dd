#include <fmt/format.h>

#include <algorithm>

#include "numerics/random.hpp"
#include "packing/body_packing.hpp"
#include "packing/hard_disks.hpp"
#include "packing/patterns.hpp"
#include "packing/soft_disks.hpp"
#include "peanut/errors.hpp"
#include "peanut/generate.hpp"
#include "plane/geometry/arrangement.hpp"
#include "plane/geometry/wall.hpp"

namespace peanut {
namespace {

void check(const PackingOptions& options) {
  static_cast<void>(walls_of(options.walls));
  const bool is_enclosed = area_within(options.walls).has_value();
  const bool has_count = !is_enclosed || options.fraction == 0;
  if (has_count && options.count == 0)
    throw InputError(is_enclosed ? "a packing needs a count or a fraction"
                                 : "a packing needs a count of at least 1");
  if (!is_enclosed && !options.jammed && options.fraction == 0)
    throw InputError("a packing needs a fraction, between 0 and 1, unless it is jammed");
  if (options.radii.empty() || (options.spread && options.radii.size() != 2)) {
    throw InputError("a packing needs at least one radius, and a spread needs exactly two");
  }
  for (const double radius : options.radii)
    check_generator(has_count ? options.count : 1, options.min_gap, radius);
  if (options.periodic && has_walls(options.walls))
    throw InputError(
        "a periodic packing cannot have walls as well; a channel is periodic along its length");
  if (is_enclosed && options.count != 0 && options.fraction != 0)
    throw InputError(
        "a channel or a container has its area, so give the count or the fraction, and not both");
  if (options.power_law != 0 && !options.spread)
    throw InputError("a power law of sizes needs a range of radii");
  if (!(std::abs(options.power_law) <= 10))
    throw InputError(
        fmt::format("the power law must lie between -10 and 10, not {}", options.power_law));
  if (options.jammed && options.fraction != 0)
    throw InputError("jamming sets the area fraction, so it cannot also be given");
  if (!options.jammed && !(is_enclosed && has_count) &&
      !(options.fraction >= 1e-12 && options.fraction < 1)) {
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

/// The widest square lattice with a site for each disk between walls. False if none has room.
bool place_between_walls(std::vector<Disk>& disks, const Region& region, double gap,
                         Random& random) {
  const double radius = std::ranges::max(disks, {}, &Disk::radius).radius;
  std::vector<Vec2> sites;
  double spacing = std::min({std::sqrt(region.area() / static_cast<double>(disks.size())),
                             region.side(0), region.side(1)});
  for (; sites.size() < disks.size(); spacing *= 0.998) {
    if (spacing <= (2 + gap) * radius) return false;
    const auto columns = static_cast<std::size_t>(region.side(0) / spacing);
    const auto rows = static_cast<std::size_t>(region.side(1) / spacing);
    const auto along = [&](std::size_t axis, std::size_t index, std::size_t count) {
      return region.side(axis) * (static_cast<double>(index) + 0.5) / static_cast<double>(count);
    };
    sites.clear();
    for (std::size_t site = 0; site < rows * columns; ++site) {
      const Vec2 center{along(0, site % columns, columns), along(1, site / columns, rows)};
      if (region.clearance(center) >= region.margin * radius) sites.push_back(center);
    }
  }
  for (std::size_t i = 0; i < disks.size(); ++i) {
    std::swap(sites[i], sites[i + random.next() % (sites.size() - i)]);
    disks[i].center = sites[i];
  }
  return true;
}

void scatter(std::vector<Disk>& disks, const Region& region, Random& random) {
  for (Disk& disk : disks) disk.center = region.random_point(random);
}

double area_of(std::span<const Disk> disks) {
  double area = 0;
  for (const Disk& disk : disks) area += pi * square(disk.radius);
  return area;
}

/// The walls' own region, or else a square of that side.
Region region_of(const PackingOptions& options, double side) {
  const double margin = has_walls(options.walls) ? 1 + options.min_gap : 1;
  if (const auto* channel = std::get_if<Channel>(&options.walls))
    return {{channel->length, channel->upper - channel->lower}, {true, false}, false, margin};
  if (const auto* container = std::get_if<Container>(&options.walls))
    return {{2 * container->radius, 2 * container->radius}, {}, true, margin};
  return {{side, side}, {options.periodic, options.periodic}, false, margin};
}

/// Scales a region's disks, and moves them to the walls.
Packing placed(std::vector<Disk> disks, const Region& region, const Walls& walls,
               double scale = 1) {
  const Complex corner = corner_of(walls);
  for (auto& [center, radius] : disks) {
    center = to_vec(scale * to_complex(center) + corner);
    radius *= scale;
  }
  return {std::move(disks), {scale * region.side(0), scale * region.side(1), 0}};
}

template <class Hard>
Packing shaken(Hard packing, const Region& region, const PackingOptions& options) {
  for (int sweep = 0; sweep < options.sweeps; ++sweep) {
    if (options.progress) options.progress("packing", static_cast<double>(sweep) / options.sweeps);
    packing.sweep(options.seed, sweep);
  }
  return placed(packing.disks(), region, options.walls);
}

Packing jammed(std::vector<Disk> disks, const PackingOptions& options, Random& random) {
  constexpr double usual_fraction = 0.84;
  const double side = (1 + options.min_gap / 2) * std::sqrt(area_of(disks) / usual_fraction);
  const Region given = region_of(options, side);
  const bool is_enclosed = area_within(options.walls).has_value();
  Region region = given;
  for (double& length : region.sides) length *= is_enclosed ? side / std::sqrt(given.area()) : 1;
  scatter(disks, region, random);
  SoftDisks packing(std::move(disks), region, options);
  packing.jam();
  return placed(packing.disks(), packing.region(), options.walls,
                is_enclosed ? given.side(0) / packing.region().side(0) : 1);
}

/// The number of disks that gives the fraction between the walls.
std::size_t count_within(PackingOptions options, double area) {
  options.count = 1000 * options.radii.size();
  Random any(0);
  const double count = std::round(options.fraction * area * static_cast<double>(options.count) /
                                  area_of(shuffled_sizes(options, any)));
  const auto whole = static_cast<std::size_t>(std::clamp(count, 1.0, 1e18));
  check_generator(whole, options.min_gap, options.radii[0]);
  return whole;
}

const char* way_to_fit(const PackingOptions& options) {
  return area_within(options.walls) ? "Ask for fewer, lower the gap, or move the walls apart"
                                    : "Lower the fraction or the gap";
}

Packing pack_bodies(PackingOptions options) {
  if (options.jammed)
    throw InputError("a packing of bodies cannot be jammed; give its area fraction");
  if (options.spread || options.radii.size() > 1)
    throw InputError("a packing of bodies takes its radii from their shape");
  static_cast<void>(Arrangement(options.shape, {}).pairs_within(0.1, true));
  const double area = area_of(options.shape);
  const std::optional<double> enclosed = area_within(options.walls);
  if (enclosed && options.count == 0)
    options.count = static_cast<std::size_t>(
        std::clamp(std::round(options.fraction * *enclosed / area), 1.0, 1e12));
  check_generator(options.count * options.shape.size(), options.min_gap, 1);
  const Region region = region_of(
      options,
      enclosed ? 0 : std::sqrt(static_cast<double>(options.count) * area / options.fraction));
  Random random(options.seed);
  BodyPacking bodies(options, region, random);
  if (!bodies.separate(random))
    throw InputError(
        fmt::format("cannot pack {} bodies with gaps of {}: no room was found for them all. {}",
                    options.count, options.min_gap, way_to_fit(options)));
  return shaken(std::move(bodies), region, options);
}

Packing pack_disks(PackingOptions options) {
  const std::optional<double> enclosed = area_within(options.walls);
  if (enclosed && options.count == 0) options.count = count_within(options, *enclosed);
  Random random(options.seed);
  std::vector<Disk> disks = shuffled_sizes(options, random);
  if (options.jammed) return jammed(std::move(disks), options, random);
  if (enclosed) options.fraction = area_of(disks) / *enclosed;
  const Region region = region_of(options, std::sqrt(area_of(disks) / options.fraction));
  const double side = std::min(region.side(0), region.side(1));
  const auto [least, most] = std::ranges::minmax(disks, {}, &Disk::radius);
  const bool equal = least.radius == most.radius;
  const bool from_lattice = options.power_law == 0 && !has_walls(options.walls) &&
                            HardDisks::suits(least.radius, most.radius);
  const auto refuse = [&](const std::string& reason) {
    return InputError(
        fmt::format("cannot pack {} disks at area fraction {:.6g} with gaps of {}: {}",
                    options.count, options.fraction, options.min_gap, reason));
  };
  const double densest = (equal ? pi / std::sqrt(12.0) : 0.86) /
                         square(1 + options.min_gap * least.radius / most.radius / 2);
  if (options.power_law == 0 && HardDisks::suits(least.radius, most.radius) &&
      options.fraction > densest)
    throw refuse(
        fmt::format("the limit {}is about {:.3f}", equal ? "" : "of this generator ", densest));
  if (side < std::max(2 + options.min_gap, 2 * region.margin) * most.radius)
    throw refuse(fmt::format("their {} is narrower than a disk", enclosed ? "room" : "square"));

  if (has_walls(options.walls) && place_between_walls(disks, region, options.min_gap, random))
    return shaken(HardDisks{disks, region, options.min_gap}, region, options);
  if (from_lattice) {
    for (const bool staggered : {false, true}) {
      const double columns = std::ceil(std::sqrt(static_cast<double>(disks.size())));
      const bool square_fits = side / columns > (2 + options.min_gap) * most.radius;
      if (!staggered && equal && !square_fits && options.fraction > 0.79) continue;
      place_on_lattice(disks, side, options.periodic ? 0 : most.radius, staggered, random);
      HardDisks packing(disks, region, options.min_gap);
      if (packing.separate(3000)) return shaken(std::move(packing), region, options);
    }
  }
  // A few disks depend on luck, and their tries are cheap.
  const std::size_t tries = std::clamp<std::size_t>(1000 / disks.size(), 1, 20);
  bool all_jam = true;
  for (std::size_t tried = 0; tried < tries; ++tried) {
    scatter(disks, region, random);
    SoftDisks packing(disks, region, options);
    if (packing.separate())
      return shaken(HardDisks{packing.disks(), region, options.min_gap}, region, options);
    all_jam = all_jam && packing.is_jammed();
  }
  throw refuse(fmt::format(
      "{}. {}",
      all_jam ? "they jam from each random start that was tried" : "no room was found for them all",
      way_to_fit(options)));
}

}  // namespace

Packing generate_packing(const PackingOptions& options) {
  check(options);
  return options.shape.empty() ? pack_disks(options) : pack_bodies(options);
}

}  // namespace peanut
