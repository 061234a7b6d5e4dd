#pragma once

#include "laplace/setup.hpp"
#include "plane/fmm/passes.hpp"
#include "plane/orders.hpp"

namespace peanut::laplace {

/// The two-body basis at one precision: from a State to the field that reaches every disk. It owns
/// its scratch space.
class TwoBodyOperator {
 public:
  /// The corrections hold outside the `necks`. `setup` must outlive this.
  TwoBodyOperator(const Setup& setup, const RowLayout& modes, std::span<const double> necks,
                  const Precision& precision);

  /// Finds the corrections and the outgoing series.
  void radiate(const State& state, Arithmetic arithmetic);
  /// Also sets each row of `misfits` to the modes by which that disk breaks its law, over the size
  /// of its contrast. Mode 0 is the potential at its centre.
  void apply(const State& state, Arithmetic arithmetic, ModeRows& misfits);

  // These describe the last call.
  [[nodiscard]] const SourceSeries& sources() const { return sources_; }
  /// What reaches the circle of `far` from beyond its near images.
  [[nodiscard]] Matrix far_series(const FarImages& far) const;
  /// The compressed correction at one end of a pair. Only radiate() leaves it.
  [[nodiscard]] ConstModes correction(std::size_t end) const { return ends_[end]; }

 private:
  struct Correction {
    Harmonics harmonics;
    std::array<int, 2> terms{};
    std::array<const double*, 2> tapers{};
  };

  /// With `for_partners`, each end's row becomes what its correction does not cancel.
  void sum_disks(const State& state, Arithmetic arithmetic, bool for_partners);

  const Setup* setup_;
  Reach reach_;
  /// The modes that each disk takes from its close partners.
  std::vector<int> received_;
  std::vector<Correction> corrections_;
  ModeRows ends_;
  std::vector<std::array<Both, 2>> potentials_;
  SourceSeries sources_;
  TargetSeries targets_;
};

}  // namespace peanut::laplace
