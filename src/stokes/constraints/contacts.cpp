// Each contact is a dashpot of the network, and has one equation: its own law.
#include "stokes/constraints/constraint.hpp"

namespace peanut::stokes {
namespace {

class Contacts final : public Constraint {
 public:
  Contacts(const Loading& loading, std::span<const Dashpot> dashpots)
      : loading_(&loading), dashpots_(dashpots) {}

  void start(std::span<const RigidMotion> offsets, bool /*is_cold*/,
             Unknowns& guess) const override {
    for (std::size_t k = 0; k < dashpots_.size(); ++k) {
      const Dashpot& one = dashpots_[k];
      guess.set_contact(k, one.velocity_in(offsets) - one.imposed + one.rest_force / one.stiffness);
    }
  }

  void finish_product(const TwoBodyOperator& /*flow*/, const Strengths& strengths,
                      Unknowns& product) const override {
    for (std::size_t k = 0; k < dashpots_.size(); ++k)
      set_law(k, strengths.contact_forces[k], product);
  }

  void finish_residual(const TwoBodyOperator& /*flow*/, const Strengths& strengths,
                       Unknowns& residual, Outcome& /*outcome*/) const override {
    const auto idle = [&](Index disk) { return loading_->idle(disk); };
    for (std::size_t k = 0; k < dashpots_.size(); ++k) {
      const Dashpot& one = dashpots_[k];
      set_law(k,
              one.rest_force - strengths.contact_forces[k] -
                  one.stiffness * (one.imposed - one.velocity(idle)),
              residual);
    }
  }

  void press(NetworkSolve& solve) const override {
    const auto prescribed = [&](Index disk) { return solve.prescribed_motion(disk); };
    std::vector<Complex>& forces = solve.strengths->contact_forces;
    forces.resize(dashpots_.size());
    for (std::size_t k = 0; k < dashpots_.size(); ++k) {
      forces[k] =
          dashpots_[k].force_for(solve.wanted->contact(k) - dashpots_[k].velocity(prescribed));
      dashpots_[k].add_loads(forces[k], solve.unbalanced);
    }
    // The next solve of a run starts from them.
    solve.strengths->motions.resize(solve.unbalanced.size());
  }

  void yield(std::span<const RigidMotion> motions, bool is_first,
             NetworkSolve& solve) const override {
    for (std::size_t k = 0; k < dashpots_.size(); ++k) {
      const Complex step = dashpots_[k].force_for(-dashpots_[k].velocity_in(motions));
      const Complex force = solve.strengths->contact_forces[k] += step;
      dashpots_[k].add_loads(is_first ? force : step, solve.strengths->loads);
    }
  }

  void add_loads(const Strengths& strengths, std::span<RigidLoad> passed,
                 Outcome& outcome) const override {
    outcome.contact_forces.resize(dashpots_.size());
    for (std::size_t k = 0; k < dashpots_.size(); ++k) {
      const Dashpot& one = dashpots_[k];
      const Complex force = strengths.contact_forces[k];
      outcome.contact_forces[k] += force;
      outcome.contact_stresslet += one.stresslet(force);
      for (int side = 0; side < 2; ++side) {
        const Index disk = one.sides.disk(side);
        outcome.stresslets[disk] += one.stresslet(force) / 2.0;
        const RigidLoad load = one.load_on(side, force);
        if (!loading_->is_bound(disk)) outcome.loads[disk] += load;
        passed[disk] = passed[disk] - load;
      }
    }
  }

 private:
  /// `force` has the sign of the disks' velocities in the vector.
  void set_law(std::size_t k, Complex force, Unknowns& vector) const {
    const Dashpot& one = dashpots_[k];
    const Complex velocity = one.velocity(
        [&](Index disk) { return motion_of(vector[disk], loading_->geometry().radius(disk)); });
    vector.set_contact(k, one.status.constrained(velocity + force / one.stiffness));
  }

  const Loading* loading_;
  std::span<const Dashpot> dashpots_;
};

}  // namespace

void add_contacts(const Loading& loading, const LubricationNetwork* network, Constraints& all) {
  if (network != nullptr && !network->dashpots().empty())
    all.push_back(std::make_unique<Contacts>(loading, network->dashpots()));
}

}  // namespace peanut::stokes
