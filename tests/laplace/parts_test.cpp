// Conduction's pair, operator and network, each against a closed form.
#include <gtest/gtest.h>

#include "laplace/exact_pair.hpp"
#include "laplace/operator.hpp"
#include "support.hpp"

namespace peanut::laplace {
namespace {

State empty_state(const Setup& setup) {
  const Strengths none{std::vector<double>(setup.size()), std::vector<double>(setup.pairs.size())};
  return {ModeRows(make_layout(setup.widths(5))), {none, none}};
}

ModeRows misfits_of(const Setup& setup, const State& state) {
  ModeRows misfits(state.modes.layout());
  TwoBodyOperator(setup, *misfits.layout(), setup.necks, harmonic_precision(Product::exact, 5))
      .apply(state, Arithmetic::full, misfits);
  return misfits;
}

/// Two conductors of radii 1 and 0.4, with a unit current from the larger to the smaller.
struct Capacitor {
  explicit Capacitor(double gap)
      : setup(std::vector<Disk>{{{0, 0}, 1}, {to_vec(std::polar(1.4 + gap, 0.7)), 0.4}}, {}, {}),
        voltage(std::acosh((square(1.4 + gap) - 1.16) / 0.8) / (2 * pi)) {
    state.strengths[0].currents = {1};
    state.strengths[0].charges[pair.disks[0]] = 1;
    state.strengths[0].charges[pair.disks[1]] = -1;
  }

  const Setup setup;
  const Pair& pair = setup.pairs.at(0);
  State state = empty_state(setup);
  double voltage;
};

TEST(ConductionParts, AGapConductsAsTheClosedFormSays) {
  for (const double gap : {1e-1, 1e-3, 1e-6}) {
    const Capacitor two(gap);
    EXPECT_NEAR(two.setup.network({false, false})->stiffest() * two.voltage, 1, 1e-8);

    const ModeRows misfits = misfits_of(two.setup, two.state);
    EXPECT_NEAR(
        (misfits[two.pair.disks[0]].re(0)[0] - misfits[two.pair.disks[1]].re(0)[0]) / two.voltage,
        1, 1e-7);
    for (int m = 1; m < 10; ++m)
      EXPECT_LT(length(misfits[0].at(0, m)) + length(misfits[1].at(0, m)), 1e-10);
  }
}

TEST(ConductionParts, AnExactPairIsAnEquipotentialWithinItsGap) {
  const Capacitor two(1e-4);
  const ExactPair exact(two.setup, two.state, 0, 30);
  const auto potential = [&](Complex point) {
    double sum = 0;
    for (int side = 0; side < 2; ++side) {
      const Circle& disk = two.setup.tree()[two.pair.disks[side]];
      std::array<PolynomialValue, 1> value{};
      exact.add(side, std::array{(point - disk.center) / disk.radius}, value);
      sum += value[0].value.real() -
             Bipolar::facing(side) * std::log(length(point - disk.center)) / (2 * pi);
    }
    return sum;
  };
  const Complex far_side = -1.0 * two.pair.direction;
  for (const double angle : {0.0, 0.003, -0.05, 1.0}) {
    const Complex turn = std::polar(1.0, angle) * two.pair.direction;
    EXPECT_NEAR(potential(turn), potential(far_side), 1e-11);
    EXPECT_NEAR(
        potential(far_side) - potential(two.pair.distance() * two.pair.direction - 0.4 * turn),
        two.voltage, 1e-11);
  }
}

TEST(ConductionParts, ADistantDiskSeesADipole) {
  const laplace::Setup setup(std::vector<Disk>{{{0, 0}, 1}, {{3, 4}, 0.5}}, std::vector{3.0, 0.0},
                             {});
  const Index source = setup.tree().original(0) == 0 ? 0 : 1;
  State state = empty_state(setup);
  state.modes[source].set(1, 1, {2, 1});
  const ModeRows misfits = misfits_of(setup, state);
  // Its own mode counts over the contrast of 1/2. An insulator takes minus the conjugate.
  const Complex apart(3, 4);
  EXPECT_LT(length(misfits[source].at(1, 1) - Complex(4, 2)), 1e-14);
  EXPECT_NEAR(misfits[1 - source].re(1)[0], (Complex(2, 1) / apart).real(), 1e-12);
  EXPECT_LT(length(misfits[1 - source].at(1, 1) - std::conj(0.5 * Complex(2, 1) / (apart * apart))),
            1e-12);
  EXPECT_EQ(misfits[1 - source].at(0, 1), Complex());
}

TEST(ConductionParts, TheNetworkIsKeptAndDividesAVoltage) {
  constexpr double gap = 1e-6;
  const laplace::Setup setup(generate_line(3, gap), {}, {});
  std::vector<bool> held(3);
  State wanted = empty_state(setup);
  for (Index disk = 0; disk < 3; ++disk) {
    held[disk] = setup.tree().original(disk) != 1;
    wanted.modes[disk].set(0, 0, setup.tree().original(disk) == 0 ? 1 : 0);
  }
  const auto network = setup.network(held);
  EXPECT_EQ(setup.network(held), network);
  EXPECT_NE(setup.network({true, true, true}), network);

  State step = empty_state(setup);
  network->respond(wanted.modes, step);
  const double in_series = pi / (2 * std::sqrt(gap));
  for (Index disk = 0; disk < 3; ++disk)
    EXPECT_NEAR(step.strengths[0].charges[disk] / in_series, 1.0 - setup.tree().original(disk),
                1e-3);
}

}  // namespace

}  // namespace peanut::laplace
