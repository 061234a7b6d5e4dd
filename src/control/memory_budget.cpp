#include "control/memory_budget.hpp"

#include <algorithm>

#include "control/tuning.hpp"

namespace peanut {
namespace {

// The rest is left to the caller's own data, the results and the allocator's waste.
constexpr double needed_share = 0.85;
// What only speeds a solve up stops here, so that it never takes the memory of what is needed.
constexpr double optional_share = 0.75;

}  // namespace

bool MemoryBudget::allows(double working) const { return working < needed_share * limit_; }

// It counts as needed, since a dense packing takes many times the iterations without it.
double MemoryBudget::network_bytes(double working) const { return needed_share * limit_ - working; }

int MemoryBudget::cycle_length(double working, double vector_bytes) const {
  const double vectors = (optional_share * limit_ - working) / vector_bytes;
  return static_cast<int>(std::clamp<double>(vectors, speed::shortest_cycle, speed::longest_cycle));
}

}  // namespace peanut
