// A disk of a free body is held, but only up to a rigid motion of that body.
#include "stokes/constraints/constraint.hpp"

namespace peanut::stokes {
namespace {

using Member = RigidBodies::Member;
using Members = RigidBodies::Members;

Complex center_of_area(const Members& body) {
  Complex sum;
  double area = 0;
  for (const auto& [disk, arm, radius] : body) {
    sum += square(radius) * arm;
    area += square(radius);
  }
  return sum / area;
}

class Bodies final : public Constraint {
 public:
  explicit Bodies(const Loading& loading)
      : bodies_(&loading.bodies), close_(&loading.geometry().close) {}

  void start(std::span<const RigidMotion> /*offsets*/, bool /*is_cold*/,
             Unknowns& guess) const override {
    clear_body_motions(guess);
  }

  void finish_product(const TwoBodyOperator& /*flow*/, const Strengths& /*strengths*/,
                      Unknowns& product) const override {
    clear_body_motions(product);
  }

  void finish_residual(const TwoBodyOperator& /*flow*/, const Strengths& /*strengths*/,
                       Unknowns& residual, Outcome& outcome) const override {
    clear_body_motions(residual);
    bodies_->make_rigid(outcome.motions);
    for (const Members& body : bodies_->members()) {
      for (const Member& member : body) outcome.loads[member.disk] = {};
    }
  }

  void prescribe(NetworkSolve& solve) const override {
    solve.prescribed.resize(solve.wanted->layout().count());
    for_each_body([&](const Members& body) {
      for (const auto& [disk, arm, radius] : body)
        solve.prescribed[disk] = motion_of((*solve.wanted)[disk], radius);
    });
  }

  // The members' loads can be 1e16 times their sum, whose rounding would move the body, and show in
  // no residual. So that sum is found again without loss. With its pressure jump, the two shares of
  // a gap within the body cancel. Those gaps are left out, and the jumps that remain are taken
  // away.
  void rebalance(std::span<const RigidLoad> before, std::span<const RigidLoad> loads,
                 NetworkSolve& solve) const override {
    std::vector<RigidLoad>& central = solve.strengths->loads;
    for_each_body([&](const Members& body) {
      ExactLoad sum;
      for (const Member& member : body) {
        sum.add(before[member.disk], {member.arm});
        sum.add({0, 0, -central[member.disk].stream}, {member.arm});
        central[member.disk] = {0, 0, central[member.disk].stream};
        close_->for_each_of(member.disk, [&](std::size_t gap, int side) {
          const PairFrame& pair = close_->frames[gap];
          if (!bodies_->join_at(pair.first, pair.second, pair.offset(0)))
            pair.take_share(side, loads[gap], member.arm, sum);
        });
      }
      RigidBodies::spread(body, sum.value(), central);
    });
  }

  // The body takes what the gaps leave of a member's load, so its centres keep only the sum.
  void bear(NetworkSolve& solve) const override {
    std::vector<RigidLoad>& central = solve.strengths->loads;
    for_each_body([&](const Members& body) {
      RigidLoad rest;
      for (const auto& [disk, arm, radius] : body) {
        const RigidLoad own = solve.network->ground().drag(disk, solve.prescribed[disk]) -
                              solve.network->wide().less_shares({}, disk, solve.wide_loads);
        rest += gather_load(
            {central[disk].linear - own.linear, central[disk].angular - own.angular}, arm);
        central[disk] = {own.linear, own.angular, central[disk].stream};
      }
      RigidBodies::spread(body, rest, central);
    });
  }

  void add_loads(const Strengths& /*strengths*/, std::span<RigidLoad> passed,
                 Outcome& outcome) const override {
    const std::vector<Members>& all = bodies_->members();
    outcome.body_stresslets.resize(all.size());
    for (std::size_t k = 0; k < all.size(); ++k) {
      const Complex center = center_of_area(all[k]);
      for (const Member& member : all[k])
        outcome.body_stresslets[k] += moment_of(passed[member.disk].linear, member.arm - center);
    }
  }

 private:
  template <class Work>
  void for_each_body(const Work& work) const {
    parallel_for(bodies_->members().size(), 256,
                 [&](std::size_t k) { work(bodies_->members()[k]); });
  }

  /// They are no equations.
  void clear_body_motions(Unknowns& vector) const {
    const auto motion = [&](const Member& member) {
      return motion_of(vector[member.disk], member.radius);
    };
    for_each_body([&](const Members& body) {
      const RigidMotion whole = RigidBodies::fit(body, motion);
      for (const Member& member : body)
        set_motion(vector[member.disk], motion(member) - RigidBodies::motion_at(member, whole),
                   member.radius);
    });
  }

  const RigidBodies* bodies_;
  const PairGraph* close_;
};

}  // namespace

void add_bodies(const Loading& loading, Constraints& all) {
  if (!loading.bodies.empty()) all.push_back(std::make_unique<Bodies>(loading));
}

}  // namespace peanut::stokes
