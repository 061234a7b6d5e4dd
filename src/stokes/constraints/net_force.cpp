// Held disks in an unbounded fluid either have a prescribed net force, or the one that the
// reference length gives them.
#include "stokes/constraints/constraint.hpp"

namespace peanut::stokes {
namespace {

/// The flow at infinity is then an unknown. Its equation is about the flow that a force calls for.
class PrescribedNetForce final : public Constraint {
 public:
  PrescribedNetForce(Vec2 force, double viscosity)
      : wanted_(to_complex(force) / (8 * pi * viscosity)) {}

  void finish_product(const TwoBodyOperator& flow, const Strengths& /*strengths*/,
                      Unknowns& product) const override {
    product.set_uniform_flow(flow.net_force() / (8 * pi));
  }

  void finish_residual(const TwoBodyOperator& flow, const Strengths& /*strengths*/,
                       Unknowns& residual, Outcome& /*outcome*/) const override {
    residual.set_uniform_flow(wanted_ - flow.net_force() / (8 * pi));
  }

 private:
  Complex wanted_;
};

/// The net force per unit of mean velocity: that of one disk as large as the held ones together. It
/// is negative beyond the reference length, and GMRES would pay for a wrong sign in every cycle.
double far_drag(const Geometry& geometry, const std::vector<bool>& held) {
  const Complex origin = geometry.tree()[geometry.tree().root()].center;
  Complex mean;
  double spread = 0;
  double count = 0;
  for (Index disk = 0; disk < held.size(); ++disk) {
    if (!held[disk]) continue;
    mean += geometry.tree()[disk].center - origin;
    spread +=
        length_squared(geometry.tree()[disk].center - origin) + square(geometry.radius(disk)) / 2;
    ++count;
  }
  const double radius_squared = 2 * (spread / count - length_squared(mean / count));
  const double mobility =
      1 + 2 * geometry.log_length -
      std::log(std::max(radius_squared, square(geometry.arrangement.smallest_radius)));
  return 8 * pi / std::copysign(std::max(std::abs(mobility), 0.5), mobility);
}

/// It adds no equation, but the network's ground does not know that force.
class FreeNetForce final : public Constraint {
 public:
  explicit FreeNetForce(const Loading& loading)
      : held_(&loading.held), drag_(far_drag(loading.geometry(), loading.held)) {}

  void bear(NetworkSolve& solve) const override {
    Complex velocity;
    Complex grounded;
    double count = 0;
    for (std::size_t disk = 0; disk < held_->size(); ++disk) {
      if (!(*held_)[disk]) continue;
      velocity += solve.prescribed[disk].linear;
      grounded += solve.network->ground().load(disk, solve.prescribed[disk]).linear;
      ++count;
    }
    const Complex share = (drag_ * velocity / count - grounded) / count;
    for (std::size_t disk = 0; disk < held_->size(); ++disk) {
      if ((*held_)[disk]) solve.strengths->loads[disk].linear += share;
    }
  }

 private:
  const std::vector<bool>* held_;
  double drag_;
};

}  // namespace

void add_net_force(const Loading& loading, Constraints& all) {
  const Geometry& geometry = loading.geometry();
  if (const std::optional<Vec2>& force = loading.problem.net_force) {
    all.push_back(std::make_unique<PrescribedNetForce>(*force, geometry.options.viscosity));
  } else if (loading.any_held && geometry.domain->is_unbounded()) {
    all.push_back(std::make_unique<FreeNetForce>(loading));
  }
}

}  // namespace peanut::stokes
