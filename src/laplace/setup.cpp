#include "laplace/setup.hpp"

#include <fmt/format.h>

#include <limits>

#include "peanut/errors.hpp"

namespace peanut::laplace {
namespace {

std::vector<double> checked_conductivities(std::span<const double> given, std::size_t count) {
  if (given.empty()) return std::vector(count, std::numeric_limits<double>::infinity());
  require_one_each("conductivities", given.size(), count);
  for (std::size_t i = 0; i < count; ++i) {
    if (!(given[i] >= 0))
      throw DiskError(
          {i}, fmt::format("has the conductivity {}, which must lie between 0 and inf", given[i]));
  }
  return {given.begin(), given.end()};
}

}  // namespace

Setup::Setup(std::span<const Disk> input, std::span<const double> given, const Options& chosen)
    : PlaneSetup(input, chosen),
      conductivities(checked_conductivities(given, input.size())),
      contrasts(size()),
      close(find_close_pairs(arrangement, {})),
      ends(size(), close) {
  constexpr double faintest = 1e-20;
  for (Index disk = 0; disk < size(); ++disk) {
    const double contrast = 1 - 2 / (conductivities[tree().original(disk)] + 1);
    contrasts[disk] = contrast == 0 ? faintest : contrast;
  }
  for (const Neighbours& near : close) pairs.emplace_back(near, tree(), contrasts);
  if (arrangement.lattice) far_images.emplace(*arrangement.lattice, tree()[tree().root()].radius);
  plan_products(close, ends, far_images);
}

std::shared_ptr<const ResistorNetwork> Setup::network(const std::vector<bool>& held) const {
  if (is_large()) return std::make_shared<ResistorNetwork>(*this, held);
  const std::lock_guard lock(guard_);
  if (network_ && network_->held() == held) return network_;
  network_.reset();
  return network_ = std::make_shared<ResistorNetwork>(*this, held);
}

}  // namespace peanut::laplace
