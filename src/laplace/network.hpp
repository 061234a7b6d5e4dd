#pragma once

#include "laplace/setup.hpp"
#include "numerics/block_cholesky.hpp"

namespace peanut::laplace {

/// The composite as a circuit: each disk is a node, and each gap between two good conductors is the
/// resistor that it would be for a lone pair. Gaps between insulators form the dual circuit. It chooses
/// the currents and charges that go with wanted modes and voltages.
class ResistorNetwork {
 public:
  /// `held` is in the order of the tree. Unless `is_used`, it has no gaps.
  ResistorNetwork(const Setup& setup, std::vector<bool> held, bool is_used);

  [[nodiscard]] double bytes() const;
  /// The largest conductance of a gap.
  [[nodiscard]] double stiffest() const { return stiffest_; }

  /// `wanted` are misfits, as TwoBodyOperator::apply() gives them. `charges`, if any, are on disks that
  /// are not held, and the held ones make the sum zero. Sets one
  /// channel of `step`, whose modes have the same layout, and returns the voltages of the circuit.
  std::vector<double> respond(const ModeRows& wanted, int channel, std::span<const double> charges, State& step) const;

 private:
  struct Gap {
    Pair pair;
    /// Among the close pairs, or -1 if it is wide.
    std::ptrdiff_t close;
    double conductance = 0;
  };

  void add_gaps(std::span<const Neighbours> candidates, bool are_close);
  void measure_gaps();
  void factor();
  /// The voltage across a gap that its lone pair would float at.
  [[nodiscard]] double floating_voltage(const ModeRows& wanted, int channel, std::size_t gap) const;

  const Setup* setup_;
  std::vector<bool> held_;
  std::vector<Gap> gaps_;
  Incidence ends_;
  /// By end: in channel 0 the modes of a unit current, and in channel 1 what each mode of a misfit
  /// adds to the voltage.
  ModeRows flows_;
  /// To a potential of zero, which stands for infinity.
  std::vector<double> grounds_;
  double stiffest_ = 1;
  std::optional<BlockCholesky<1>> factors_;
};

}  // namespace peanut::laplace
