// A held disk keeps the equations of its rigid motion, and the network leaves it only its stream
// function.
#include "stokes/constraints/constraint.hpp"

namespace peanut::stokes {
namespace {

class HeldDisks final : public Constraint {
 public:
  explicit HeldDisks(const Loading& loading) : loading_(&loading) {}

  void prescribe(NetworkSolve& solve) const override {
    solve.prescribed.resize(loading_->held.size());
    parallel_for(solve.prescribed.size(), 4096, [&](std::size_t disk) {
      if (loading_->held[disk])
        solve.prescribed[disk] =
            motion_of((*solve.wanted)[disk], loading_->geometry().radius(disk));
    });
  }

  void bear(NetworkSolve& solve) const override {
    std::vector<RigidLoad>& central = solve.strengths->loads;
    parallel_for(central.size(), 512, [&](std::size_t disk) {
      if (!loading_->held[disk]) return;
      const RigidLoad own = solve.network->ground().load(disk, solve.prescribed[disk]) -
                            solve.network->wide().less_shares({}, disk, solve.wide_loads);
      central[disk] = {own.linear, own.angular, central[disk].stream};
    });
  }

 private:
  const Loading* loading_;
};

}  // namespace

void add_held_disks(const Loading& loading, Constraints& all) {
  if (loading.any_held) all.push_back(std::make_unique<HeldDisks>(loading));
}

}  // namespace peanut::stokes
