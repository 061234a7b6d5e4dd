// Conduction, or electrostatics, around and through disks. The field is minus the potential's
// gradient.
#pragma once

#include "peanut/suspension.hpp"

namespace peanut {

/// Each vector has one entry per disk, or is empty for zeros. Only perfect conductors may have a
/// charge or be held. A charge q has the potential -q log(r / reference length) / 2 pi.
struct Electrodes {
  std::vector<double> voltages{};  ///< Read for held disks.
  std::vector<double> charges{};   ///< Read for the others.
  std::vector<bool> held{};
  /// Uniform; in a periodic cell, the mean field. Its potential is zero at the origin.
  Vec2 applied_field{};
  /// Prescribes the sum of all charges, and leaves a constant potential free. Needs a held disk.
  std::optional<double> net_charge{};
};

/// Of a periodic cell, relative to the matrix: the mean current is this tensor times the mean
/// field.
struct EffectiveConductivity {
  double xx = 0;
  double xy = 0;
  double yx = 0;
  double yy = 0;
  /// If all disks insulate: 2 / (xx + yy), and that times the porosity.
  std::optional<double> formation_factor{};
  std::optional<double> tortuosity{};
};

/// It unpacks as `auto [potential, field]`.
struct PotentialField {
  std::vector<double> potential;
  std::vector<Vec2> field;
  /// That of the solve, but not converged if the potential was measured to miss the surfaces.
  Report report{};

  static auto unpacked(auto& self) { return std::tie(self.potential, self.field); }
};

namespace laplace {
class Field;
struct Setup;
}  // namespace laplace

/// One entry per disk, in input order. It stays valid after its Composite is gone.
class PEANUT_API Conduction {
 public:
  /// The potential at each centre.
  std::vector<double> voltages;
  std::vector<double> charges;
  /// What a prescribed net charge adds to the potential everywhere.
  double constant_potential = 0;
  /// Only from Composite::conductivity().
  std::optional<EffectiveConductivity> conductivity;
  Report report;

  /// Inside the disks too. The first call measures the potential on the surfaces, for its report.
  [[nodiscard]] PotentialField field_at(std::span<const Vec2> points) const;
  /// The largest jump of the potential across each surface, at nodes that the solve did not use,
  /// divided by the largest voltage.
  [[nodiscard]] std::vector<double> boundary_residuals() const;

 private:
  friend class Composite;
  Conduction() = default;
  std::shared_ptr<const laplace::Field> field_;
};

/// Disks in a matrix of conductivity 1, ready for any number of solves, also from several threads.
class PEANUT_API Composite {
 public:
  /// `conductivities` run from 0 to infinity; with none, all are infinite. Options::viscosity has
  /// no effect, and walls and the paper's methods are refused.
  explicit Composite(std::span<const Disk> disks, std::span<const double> conductivities = {},
                     const Options& options = {});

  /// Holds every perfect conductor at its voltage.
  [[nodiscard]] Conduction capacitance(std::span<const double> voltages, Vec2 applied_field = {},
                                       std::optional<double> net_charge = {}) const;
  [[nodiscard]] Conduction elastance(std::span<const double> charges,
                                     Vec2 applied_field = {}) const;
  [[nodiscard]] Conduction solve(const Electrodes& electrodes) const;
  /// The whole tensor of a periodic cell, with the potential under one field.
  [[nodiscard]] Conduction conductivity(Vec2 applied_field = {1, 0}) const;

 private:
  [[nodiscard]] Conduction solve_for(const Electrodes& electrodes, bool finds_tensor) const;

  std::shared_ptr<const laplace::Setup> setup_;
};

}  // namespace peanut
