#pragma once

#include "fmm/passes.hpp"
#include "stokes/basis/basis.hpp"

namespace peanut {

/// What a flow holds beside the force-free modes of its disks.
struct Strengths {
  explicit Strengths(const Geometry& geometry)
      : loads(geometry.size()), contacts(geometry.close.frames.size()) {}

  void add(const Strengths& other);

  /// At each centre. A disk's true load also has its share of the contact loads.
  std::vector<RigidLoad> loads;
  /// The relative motion of each close pair's contact flow.
  std::vector<RigidMotion> contacts;
  /// Outgoing modes that the close pairs do not correct. Empty, or one row per disk.
  Matrix uncorrected;
  Complex uniform_flow;
};

enum class Product {
  exact,
  /// To about three digits: enough within a GMRES cycle, whose result is then measured exactly.
  rough,
  /// Without the pressure jumps of the contact flows, and good for the pressure alone.
  smooth_pressure,
};

/// The two-body basis: from modes and strengths to the velocity on every disk. It owns its scratch
/// space, so each solve has its own.
class TwoBodyOperator {
 public:
  /// `log_length` is the logarithm of the reference length.
  TwoBodyOperator(const Geometry& geometry, const Basis& basis, double log_length);

  /// RigidMotion slots of `modes` are ignored. `velocities` has a row of modes per disk.
  void apply(const double* modes, const Strengths& strengths, Product product, double* velocities);

  /// Only the outgoing series.
  void radiate(const double* modes, const Strengths& strengths, Product product);

  // These describe the last call.
  [[nodiscard]] const SourceSeries& sources() const { return sources_; }
  [[nodiscard]] Complex net_force() const {
    return -8 * pi * sources_[geometry_->tree().root()].phi(0);
  }
  /// The uniform flow that the reference length and the strengths add.
  [[nodiscard]] Complex uniform_flow(const Strengths& strengths) const;
  /// The compressed correction on one side of a pair, with the pair's outputs in its rigid slots.
  [[nodiscard]] ConstModes correction(std::size_t pair, int side) const {
    return {corrections_[2 * pair + side], width_};
  }
  /// The true mode -1 of that side's correction, without its contact flow.
  [[nodiscard]] Complex correction_stresslet(std::size_t pair, int side) const;

 private:
  void correct_pairs(const double* modes, const Strengths& strengths, Product product);
  void set_own_velocity(Index disk, const double* modes, const Strengths& strengths,
                        Modes velocity) const;

  const Geometry* geometry_;
  const Basis* basis_;
  double log_length_;
  int width_;
  std::size_t row_;
  Matrix corrections_;
  SourceSeries sources_;
  TargetSeries targets_;
};

}  // namespace peanut
