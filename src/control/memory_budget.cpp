#include "control/memory_budget.hpp"

#include <algorithm>

namespace peanut {
namespace {

// The rest is left to the caller's own data, the results and the allocator's waste.
constexpr double needed_share = 0.85;
// What only speeds a solve up stops here, so that it never takes the memory of what is needed.
constexpr double optional_share = 0.75;
// Shorter cycles stagnate, and longer ones spend their time on orthogonalisation.
constexpr int shortest_cycle = 5;
constexpr int longest_cycle = 1000;

}  // namespace

double working_bytes(std::size_t disks, std::size_t close_pairs, double terms, double pair_terms) {
  // A disk has the solution, the residual, its series in both precisions, a share of the cells'
  // series, and its links. A pair has its frame, its corrections and what they need at each level.
  constexpr double term_bytes = 4 * sizeof(double);
  return term_bytes * (5.2 * terms + pair_terms) + 900 * static_cast<double>(disks) +
         900 * static_cast<double>(close_pairs);
}

bool MemoryBudget::allows(double working) const { return working < needed_share * limit_; }

// It counts as needed, since a dense packing takes many times the iterations without it.
double MemoryBudget::network_bytes(double working) const { return needed_share * limit_ - working; }

int MemoryBudget::cycle_length(double working, double vector_bytes) const {
  const double vectors = (optional_share * limit_ - working) / vector_bytes;
  return static_cast<int>(std::clamp<double>(vectors, shortest_cycle, longest_cycle));
}

}  // namespace peanut
