#include "api/field_report.hpp"

#include <fmt/format.h>

#include "numerics/scalar.hpp"

namespace peanut {

Report field_report(Report report, std::span<const double> residuals, std::span<const Disk> disks,
                    double tolerance, FieldWords words) {
  const auto [least, most] = std::ranges::minmax(disks, {}, &Disk::radius);
  const double miss = largest_size(residuals);
  if (!report.converged || miss <= promised_flow_error(tolerance, most.radius / least.radius))
    return report;
  report.converged = false;
  report.error_estimate = miss;
  report.notes.push_back(fmt::format("The {} misses the surfaces by {:.1e} of the largest {}.",
                                     words.field, miss, words.value));
  return report;
}

}  // namespace peanut
