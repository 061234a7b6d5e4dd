#include "stokes/system/setup.hpp"

#include <fmt/format.h>

#include <limits>
#include <numeric>

#include "control/memory_budget.hpp"
#include "plane/orders.hpp"
#include "runtime/memory.hpp"

namespace peanut::detail {

Setup::Setup(std::span<const Disk> input, const Options& chosen, std::shared_ptr<PanelCache> panels,
             Geometry::Use use)
    : options(checked_options(chosen, input.size())),
      disks(input.begin(), input.end()),
      geometry(disks, options, use),
      log_length(std::log(options.reference_length ? *options.reference_length / unit()
                                                   : geometry.arrangement.largest_radius)),
      geometry_seconds(clock.seconds()),
      panels_(std::move(panels)) {
  if (use == Geometry::Use::network) return;
  const int level = checking_level(options.tolerance);
  require_memory(working_bytes(level, geometry.widths(level)),
                 fmt::format("a solve for {} disks", disks.size()).c_str());
}

double Setup::working_bytes(int level, const std::vector<int>& widths) const {
  double pair_terms = 0;
  for (std::size_t disk = 0; disk < widths.size(); ++disk) {
    double neck = std::numeric_limits<double>::infinity();
    for (const Index end : geometry.close.ends[disk])
      neck = std::min(neck, geometry.necks[end / 2]);
    pair_terms += static_cast<double>(geometry.close.ends[disk].size()) *
                  taper_order(neck / geometry.radius(disk),
                              precision_of(Product::exact, level).decay, widths[disk])
                      .width;
  }
  return peanut::working_bytes(widths.size(), geometry.close.frames.size(),
                               std::accumulate(widths.begin(), widths.end(), 0.0), pair_terms);
}

std::shared_ptr<const Basis> Setup::basis(int level, std::vector<int> widths) {
  const std::lock_guard lock(guard_);
  std::shared_ptr<const Basis> unshared;
  std::shared_ptr<const Basis>& basis =
      !geometry.is_large() && widths == geometry.widths(level) ? bases_[level] : unshared;
  if (!basis)
    basis =
        std::make_shared<const Basis>(geometry, level, std::move(widths), options, panels_.get());
  return basis;
}

std::shared_ptr<const ContactNetwork> Setup::network(const std::vector<bool>& held,
                                                     const Joints& joints, double budget) {
  const std::lock_guard lock(guard_);
  if (network_ && network_->held() == held && network_->joints() == joints) return network_;
  report("contact network", 0);
  auto network = std::make_shared<ContactNetwork>(geometry, held, joints);
  if (network->bytes() > budget) return nullptr;
  network->factor();
  network_ = std::move(network);
  return network_;
}

}  // namespace peanut::detail
