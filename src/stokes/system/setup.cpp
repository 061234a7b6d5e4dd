#include "stokes/system/setup.hpp"

#include <limits>
#include <numeric>

namespace peanut::stokes {

Setup::Setup(std::span<const Disk> input, const Options& chosen,
             std::shared_ptr<const Scheme> chosen_scheme, Use use)
    : Geometry(input, chosen, use,
               [&](const PlaneSetup& setup) { return chosen_scheme->resolution(setup); }),
      scheme(std::move(chosen_scheme)) {
  const int level = checking_level(options.tolerance);
  if (use == Use::flow) require_bytes(working_bytes(level, widths(level)));
}

double Setup::working_bytes(int level, const std::vector<int>& disk_widths) const {
  double pair_terms = 0;
  for (std::size_t disk = 0; disk < disk_widths.size(); ++disk) {
    double neck = std::numeric_limits<double>::infinity();
    for (const Index end : close.ends[disk]) neck = std::min(neck, necks[end / 2]);
    pair_terms += static_cast<double>(close.ends[disk].size()) *
                  taper_order(neck / radius(disk), precision_of(Product::exact, level).decay,
                              disk_widths[disk])
                      .width;
  }
  return peanut::working_bytes(disk_widths.size(), close.frames.size(),
                               std::accumulate(disk_widths.begin(), disk_widths.end(), 0.0),
                               pair_terms);
}

std::shared_ptr<const Basis> Setup::basis(int level, const std::vector<int>& disk_widths) const {
  const std::lock_guard lock(guard_);
  std::shared_ptr<const Basis> unshared;
  std::shared_ptr<const Basis>& basis =
      !is_large() && disk_widths == widths(level) ? bases_[level] : unshared;
  if (!basis)
    basis = std::make_shared<const Basis>(*this, level, disk_widths,
                                          scheme->tables(*this, disk_widths[0], level));
  return basis;
}

std::shared_ptr<const LubricationNetwork> Setup::network(const std::vector<bool>& held,
                                                         const RigidBodies& bodies,
                                                         double budget) const {
  const std::lock_guard lock(guard_);
  if (network_ && network_->held() == held && network_->bodies() == bodies) return network_;
  network_.reset();
  show_progress("lubrication network", 0);
  auto network = std::make_shared<LubricationNetwork>(*this, held, bodies);
  if (network->bytes() > budget) return nullptr;
  network->factor();
  network_ = std::move(network);
  return network_;
}

}  // namespace peanut::stokes
