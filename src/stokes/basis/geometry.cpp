#include "stokes/basis/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "control/orders.hpp"
#include "geometry/crowding.hpp"
#include "numerics/exact_sum.hpp"
#include "peanut/errors.hpp"

namespace peanut {
namespace {

// From about these close pairs per disk, the contacts span the packing.
constexpr double crowded_from = 1.5;

// Pockets then drive much fluid through their widest gaps, which calls for correcting those too.
constexpr Closeness crowded_closeness{0.3};

// One order for all disks costs the cube of the ratio in each dense fit.
constexpr double largest_fitted_ratio = 12;

bool has_dense_fits(const Options& options) {
  return options.method != Method::peanut || wants_peanut_fit(options.expert);
}

bool has_one_order(const Options& options) {
  return has_dense_fits(options) || options.expert.coarse_sources > 0;
}

double checked_probe(std::span<const Disk> disks, const Options& options) {
  const auto [least, most] = std::ranges::minmax_element(disks, {}, &Disk::radius);
  const double ratio = most->radius / least->radius / (1 + 1e-12);
  const bool dense = ratio <= largest_radius_ratio && has_dense_fits(options);
  if (const double limit = dense ? largest_fitted_ratio : largest_radius_ratio; ratio > limit) {
    const auto [first, second] = std::minmax({least, most});
    throw DiskError({static_cast<std::size_t>(first - disks.begin()),
                     static_cast<std::size_t>(second - disks.begin())},
                    fmt::format("have radii {} and {}; the largest supported ratio is {}{}",
                                first->radius, second->radius, limit,
                                dense ? " with the one-body and two-body methods, fine or ellipse "
                                        "sources, or peanut nodes"
                                      : ""));
  }
  return least->radius / most->radius;
}

Closeness checked_closeness(const Options& options, double probe_radius) {
  // Beyond this the probe of a fitted peanut sinks into the gap, and its waist closes.
  const double widest = 0.8 * (has_dense_fits(options) ? probe_radius : 1);
  const double requested = options.expert.close_gap;
  if (requested == 0) return {std::min(Closeness{}.gap, widest), !has_one_order(options)};
  if (!(requested >= 1e-3 && requested <= widest)) {
    throw InputError(fmt::format("the close-pair gap must lie between 0.001 and {:.3g}, not {}",
                                 widest, requested));
  }
  return {requested, false};
}

/// To its last digit, however much smaller than the radii it is.
double exact_gap(const Circle& first, const Circle& second) {
  ExactSum squares;
  const auto add_square = [&](double sign, double a, double b) {
    ExactSum rest;
    for (const double term : {a, b, -(a + b)}) rest.add(term);
    squares.add_product(sign * (a + b), a + b);
    squares.add(2 * sign * (a + b) * rest.value());
  };
  add_square(1, second.center.real(), -first.center.real());
  add_square(1, second.center.imag(), -first.center.imag());
  add_square(-1, first.radius, second.radius);
  return squares.value() / (length(second.center - first.center) + first.radius + second.radius);
}

/// The size of the numbers from which a gap is worked out, if that loses digits.
double extent_of(const Arrangement& arrangement, const Neighbours& pair) {
  if (pair.at_wall()) return arrangement.walls[pair.wall].radius + arrangement.tree[pair.first].radius;
  return arrangement.lattice ? arrangement.lattice->cell_radius() : 0;
}

}  // namespace

Geometry::Geometry(std::span<const Disk> disks, const Options& options, Use use)
    : arrangement(disks, options.box, options.walls),
      probe_radius(checked_probe(disks, options)),
      closeness(checked_closeness(options, probe_radius)) {
  if (has_walls() && has_dense_fits(options)) {
    throw InputError("walls cannot be used with the one-body and two-body methods, fine or ellipse sources, or peanut nodes");
  }
  // In radii; a wall is close up to this.
  constexpr double wall_reach = 0.4;
  const std::vector<Neighbours> at_walls = arrangement.wall_gaps_within(wall_reach, true);
  std::vector<Neighbours> pairs =
      arrangement.pairs_within(std::max(closeness.gap, crowded_closeness.gap), true);
  const auto usual = std::ranges::count_if(
      pairs, [&](const Neighbours& pair) { return Closeness{}.holds(pair, tree()); });
  crowded = static_cast<double>(usual) > crowded_from * size();
  if (crowded && closeness.by_both) closeness = crowded_closeness;
  pairs.insert(pairs.end(), at_walls.begin(), at_walls.end());
  std::erase_if(pairs, [&](const Neighbours& pair) { return !closeness.holds(pair, tree()); });
  for (Neighbours& pair : pairs) {
    if (const double extent = extent_of(arrangement, pair); extent > 0) {
      // A stiffness goes as the gap to the power -5/2, and a centre rounds by a quarter epsilon.
      gap_rounding = std::max(gap_rounding, 0.6 * std::numeric_limits<double>::epsilon() *
                                                extent / pair.gap);
    } else {
      pair.gap = exact_gap(tree()[pair.first], tree()[pair.second]);
    }
  }
  close = PairGraph(pairs, tree());
  for (const PairFrame& pair : close.frames) {
    stiffest = std::max(stiffest, pair.flux_stiffness());
    narrowest = std::min(narrowest, pair.gap());
  }
  if (use == Use::network) {
    rates.assign(size(), usual_rate);
    return;
  }
  for (int side = 0; side < std::ssize(arrangement.walls); ++side) mirrors.emplace_back(arrangement, close, side);
  if (arrangement.lattice) far_images.emplace(*arrangement.lattice, radius_with_images(tree(), mirrors));
  profiles.resize(pairs.size());
  parallel_for(pairs.size(), 512,
               [&](std::size_t k) { profiles[k] = ContactProfile(close.frames[k].shape()); });
  necks = neck_radii(arrangement, pairs);
  if (has_one_order(options)) {
    // Measured: a small neighbour excites higher modes on a large disk by about this power.
    rates.assign(size(), usual_rate * std::pow(probe_radius, 0.45));
  } else {
    rates = decay_rates(arrangement, closeness, pairs, close.ends);
  }
  const std::vector<Complex> translations = far_images ? far_images->near() : std::vector<Complex>{0};
  wall_plan = WallPlan(tree(), mirrors, tree(), translations);
  plan = Plan(tree(), tree(), translations,
              [&](Index target, Index source, Complex image) {
                return (target == source && image == 0.0) ||
                       closeness.holds(arrangement.ordered(target, source, image), tree());
              });
}

std::vector<int> Geometry::widths(int level) const {
  std::vector<int> result(size());
  std::ranges::transform(rates, result.begin(),
                         [&](double rate) { return disk_width(rate, level); });
  return result;
}

}  // namespace peanut
