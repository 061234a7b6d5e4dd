#pragma once

namespace peanut {

/// Shares out the memory between a solve's vectors, its network and its Krylov basis.
class MemoryBudget {
 public:
  explicit MemoryBudget(double limit) : limit_(limit) {}

  /// Whether a level that needs this much may be tried.
  [[nodiscard]] bool allows(double working) const;
  /// What is left for the network.
  [[nodiscard]] double network_bytes(double working) const;
  /// The Krylov vectors that one cycle may keep.
  [[nodiscard]] int cycle_length(double working, double vector_bytes) const;

 private:
  double limit_;
};

}  // namespace peanut
