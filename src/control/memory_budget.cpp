#include "control/memory_budget.hpp"

#include <algorithm>

namespace peanut {
namespace {

// The rest is left to the caller's own data, the results and the allocator's waste.
constexpr double needed_share = 0.85;
// What only speeds a solve up stops here, so that it never takes the room of what is needed.
constexpr double optional_share = 0.75;
// Shorter cycles stagnate, and longer ones spend their time on orthogonalisation.
constexpr int shortest_cycle = 5;
constexpr int longest_cycle = 1000;

}  // namespace

double working_bytes(std::size_t disks, std::size_t close_pairs, int width) {
  // Per disk: the solution, two Krylov vectors and the series, the cells' series, and the plan.
  const double row = 4.0 * width * sizeof(double);
  return static_cast<double>(disks) * (4.7 * row + 900) +
         static_cast<double>(close_pairs) * (2 * row + 450);
}

bool MemoryBudget::allows(double working) const { return working < needed_share * limit_; }

double MemoryBudget::network_room(double working, bool demanded) const {
  return (demanded ? needed_share : optional_share) * limit_ - working;
}

int MemoryBudget::cycle_length(double working, double vector_bytes) const {
  const double vectors = (optional_share * limit_ - working) / vector_bytes;
  return static_cast<int>(std::clamp<double>(vectors, shortest_cycle, longest_cycle));
}

}  // namespace peanut
