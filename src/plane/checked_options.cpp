#include "plane/checked_options.hpp"

#include <fmt/format.h>

#include "control/memory_budget.hpp"
#include "peanut/errors.hpp"
#include "plane/orders.hpp"
#include "runtime/memory.hpp"

namespace peanut::detail {
namespace {

void require_positive(const char* name, double value) {
  if (!(value > 0) || !std::isfinite(value)) {
    throw InputError(fmt::format("the {} must be a positive number, not {}", name, value));
  }
}

void require_count(const char* name, int value, int least, int most) {
  if (value != 0 && (value < least || value > most)) {
    throw InputError(
        fmt::format("{} must lie between {} and {}, not {}", name, least, most, value));
  }
}

}  // namespace

const Options& checked_options(const Options& options, std::size_t disks) {
  if (!(options.tolerance >= 1e-10 && options.tolerance <= 1e-2)) {
    throw InputError(
        fmt::format("the tolerance must lie between 1e-10 and 0.01, not {}", options.tolerance));
  }
  require_positive("viscosity", options.viscosity);
  require_positive("reference length", options.reference_length.value_or(1));
  require_count("the number of threads", options.threads, 1, most_threads);
  const Expert& expert = options.expert;
  require_count("the number of coarse sources", expert.coarse_sources, 24, 600);
  require_count("the number of fine sources", expert.fine_sources, 24, 2000);
  require_count("the number of ellipse sources", expert.ellipse_sources, 4, 2000);
  require_count("the number of peanut nodes", expert.peanut_nodes, 32, 10000);
  if (expert.gmres_tolerance != 0 &&
      !(expert.gmres_tolerance >= 1e-15 && expert.gmres_tolerance < 1)) {
    throw InputError(fmt::format("the GMRES tolerance must lie between 1e-15 and 1, not {}",
                                 expert.gmres_tolerance));
  }
  // Before the geometry is known, no disk can have fewer terms than this.
  const double terms =
      static_cast<double>(disks) * disk_width(1, checking_level(options.tolerance));
  require_memory(working_bytes(disks, 0, terms, 0),
                 fmt::format("a solve for {} disks", disks).c_str());
  return options;
}

}  // namespace peanut::detail
