#pragma once

#include "stokes/basis/operator.hpp"
#include "stokes/network/network.hpp"

namespace peanut {

/// Chooses the loads and contact flows that go with a wanted velocity on every disk. Without a
/// network each close pair of held disks answers alone, which is the plain two-body basis.
class Preconditioner {
 public:
  /// `network` may be null. `log_length` is given if the reference length sets the net force.
  Preconditioner(const Geometry& geometry, const std::vector<bool>& held,
                 const ContactNetwork* network, int width, std::optional<double> log_length);

  /// `wanted` has a row of modes per disk. `loads` acts on the free disks, and may be empty.
  void respond(const double* wanted, std::span<const RigidLoad> loads, Strengths& strengths);

 private:
  /// The pairs of one graph, with the rows of fill_coupling for both sides.
  struct Gaps {
    Gaps() = default;
    Gaps(const PairGraph& pairs, int coupling_width, double stiffness_share, bool single_precision);

    /// `scratch` has room for the rows, and may be what is returned.
    const double* coupling(std::size_t pair, int side, double* scratch) const;

    const PairGraph* graph = nullptr;
    int width = 0;
    double share = 1;
    /// One of these is empty.
    Matrix couplings;
    Rows<float> rounded_couplings;
    std::vector<RigidMotion> strains;
    std::vector<RigidLoad> loads;
  };

  [[nodiscard]] RigidMotion wanted_motion(const double* wanted, std::size_t disk) const;
  void measure(const double* wanted, Gaps& gaps) const;
  void respond_locally(const double* wanted, std::span<const RigidLoad> loads,
                       Strengths& strengths);
  void match_net_force(const double* wanted, Strengths& strengths) const;
  void radiate_wide_gaps(Strengths& strengths) const;
  [[nodiscard]] static RigidLoad total_load(const Gaps& gaps, std::size_t disk);

  const Geometry* geometry_;
  const std::vector<bool>* held_;
  const ContactNetwork* network_;
  int width_;
  /// The net force per unit of mean velocity of the held disks, or zero if it is not known.
  double far_drag_ = 0;
  Gaps close_;
  Gaps wide_;
};

}  // namespace peanut
