// A channel's mean velocity is an unknown. It is either set, or follows from the pressure gradient.
#include "stokes/constraints/constraint.hpp"

namespace peanut::stokes {
namespace {

class Flux final : public Constraint {
 public:
  Flux(const Lattice& cell, const ChannelDrive& drive, double resistance)
      : cell_(cell), drive_(drive) {
    const double width = cell.area() / cell.shortest();
    drag_ = 12 / square(width) + resistance * width / cell.shortest();
  }

  void start(std::span<const RigidMotion> /*offsets*/, bool is_cold,
             Unknowns& guess) const override {
    if (is_cold || drive_.sets_flux) guess.set_uniform_flow(velocity_for(drive_));
  }

  void finish_product(const TwoBodyOperator& flow, const Strengths& strengths,
                      Unknowns& product) const override {
    product.set_uniform_flow(velocity_for(drive_of(flow, strengths)));
  }

  void finish_residual(const TwoBodyOperator& flow, const Strengths& strengths, Unknowns& residual,
                       Outcome& outcome) const override {
    const ChannelDrive found = drive_of(flow, strengths);
    residual.set_uniform_flow(velocity_for(drive_) - velocity_for(found));
    outcome.pressure_gradient = (drive_.sets_flux ? found : drive_).pressure_gradient;
  }

  // The upper wall's stream function is the flux.
  void prescribe(NetworkSolve& solve) const override {
    solve.wall_streams[1] = solve.wanted->uniform_flow().real() * cell_.area() / cell_.shortest();
  }

 private:
  [[nodiscard]] ChannelDrive drive_of(const TwoBodyOperator& flow,
                                      const Strengths& strengths) const {
    return {drive_.sets_flux, strengths.uniform_flow.real(),
            flow.walls().value().pressure_gradient()};
  }

  /// Both sides of the equation are about the mean velocity that they call for.
  [[nodiscard]] double velocity_for(const ChannelDrive& drive) const {
    return drive.sets_flux ? drive.mean_velocity : -drive.pressure_gradient / drag_;
  }

  Lattice cell_;
  ChannelDrive drive_;
  /// The pressure gradient per unit of mean velocity: of the empty channel, and of the gaps.
  double drag_;
};

}  // namespace

void add_flux(const Loading& loading, const LubricationNetwork* network, Constraints& all) {
  if (!loading.channel_drive) return;
  all.push_back(std::make_unique<Flux>(loading.geometry().arrangement.lattice.value(),
                                       *loading.channel_drive,
                                       network != nullptr ? network->flux_resistance() : 0));
}

}  // namespace peanut::stokes
