#include "plane/setup.hpp"

#include <fmt/format.h>

#include "peanut/errors.hpp"
#include "plane/geometry/crowding.hpp"
#include "runtime/memory.hpp"

namespace peanut {
namespace {

void require_positive(const char* name, double value) {
  if (!(value > 0) || !std::isfinite(value)) {
    throw InputError(fmt::format("the {} must be a positive number, not {}", name, value));
  }
}

void require_solve(double bytes, std::size_t disks) {
  require_memory(bytes, fmt::format("a solve for {} disks", disks).c_str());
}

const Options& checked_options(const Options& options, std::size_t disks) {
  if (!(options.tolerance >= 1e-10 && options.tolerance <= 1e-2)) {
    throw InputError(
        fmt::format("the tolerance must lie between 1e-10 and 0.01, not {}", options.tolerance));
  }
  require_positive("viscosity", options.viscosity);
  require_positive("reference length", options.reference_length.value_or(1));
  require_count("the number of threads", options.threads, 1, most_threads);
  // Before the geometry is known, no disk can have fewer terms than this.
  const double terms =
      static_cast<double>(disks) * disk_width(1, checking_level(options.tolerance));
  require_solve(working_bytes(disks, 0, terms, 0), disks);
  return options;
}

}  // namespace

void require_count(const char* name, int value, int least, int most) {
  if (value != 0 && (value < least || value > most)) {
    throw InputError(
        fmt::format("{} must lie between {} and {}, not {}", name, least, most, value));
  }
}

void require_one_each(const char* name, std::size_t values, std::size_t disks) {
  if (values != 0 && values != disks)
    throw InputError(fmt::format("there are {} {} for {} disks", values, name, disks));
}

double working_bytes(std::size_t disks, std::size_t close_pairs, double terms, double pair_terms) {
  // A disk has the solution, the residual, its series in both precisions, a share of the cells'
  // series, and its links. A pair has its frame, its corrections and what they need at each level.
  constexpr double term_bytes = 4 * sizeof(double);
  return term_bytes * (5.2 * terms + pair_terms) + 900 * static_cast<double>(disks) +
         900 * static_cast<double>(close_pairs);
}

PlaneSetup::PlaneSetup(std::span<const Disk> input, const Options& chosen)
    : options(checked_options(chosen, input.size())),
      disks(input.begin(), input.end()),
      arrangement(disks, options.box, options.walls),
      size_ratio(checked_size_ratio(disks)) {}

std::vector<int> PlaneSetup::widths(int level) const {
  std::vector<int> found(rates.size());
  std::ranges::transform(rates, found.begin(),
                         [&](double rate) { return disk_width(rate, level); });
  return found;
}

void PlaneSetup::require_bytes(double bytes) const { require_solve(bytes, size()); }

void PlaneSetup::plan_products(std::span<const Neighbours> pairs, const Incidence& ends,
                               const std::optional<FarImages>& far_images) {
  necks = neck_radii(arrangement, pairs);
  rates = decay_rates(arrangement, closeness, pairs, ends);
  plan = plan_without_close(arrangement, closeness, near_images(far_images));
  seconds = clock.seconds();
}

}  // namespace peanut
