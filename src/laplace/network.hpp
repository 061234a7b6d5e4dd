#pragma once

#include <optional>

#include "laplace/pair.hpp"
#include "numerics/block_cholesky.hpp"

namespace peanut::laplace {

struct Setup;

/// The composite as a circuit: each disk is a node, and each gap between two good conductors is the
/// resistor that it would be for a lone pair. Gaps between insulators form the dual circuit. It
/// chooses the currents and charges that go with wanted modes and voltages.
class ResistorNetwork {
 public:
  /// `held` is in the order of the tree. With the network off, it has no gaps.
  ResistorNetwork(const Setup& setup, std::vector<bool> held);

  [[nodiscard]] const std::vector<bool>& held() const { return held_; }
  [[nodiscard]] double bytes() const;
  /// The largest conductance of a gap.
  [[nodiscard]] double stiffest() const { return stiffest_; }

  /// Sets `step`, whose modes have the layout of the `wanted` misfits. `charges`, if any, are on
  /// disks that are not held, and the held ones make their sum zero.
  void respond(const ModeRows& wanted, State& step,
               const std::array<std::span<const double>, channels>& charges = {}) const;

 private:
  struct Gap {
    std::array<Index, 2> disks;
    /// Among the close pairs, or -1 if it is wide.
    std::ptrdiff_t close;
    double conductance = 0;
  };

  void add_gaps(std::span<const Neighbours> candidates, bool are_close);
  void measure_gaps();
  void factor();
  /// The voltage across a gap that its lone pair would float at.
  [[nodiscard]] Both floating_voltage(const ModeRows& wanted, std::size_t gap) const;
  [[nodiscard]] Both outflow(std::span<const Both> currents, std::size_t disk) const;
  /// Adds the currents of the voltages at which the disks that are not held carry their charges.
  void float_disks(const State& step, std::span<Both> currents) const;
  void set_modes(ConstModes misfit, std::span<const Both> currents, std::size_t disk,
                 Modes modes) const;

  const Setup* setup_;
  std::vector<bool> held_;
  std::vector<Gap> gaps_;
  /// By gap, until they are measured.
  std::vector<Pair> pairs_;
  Incidence ends_;
  /// By end, in channel 0: the modes of a unit current.
  ModeRows flows_;
  /// To a potential of zero, which stands for infinity.
  std::vector<double> grounds_;
  double stiffest_ = 1;
  std::optional<BlockCholesky<1>> factors_;
};

}  // namespace peanut::laplace
