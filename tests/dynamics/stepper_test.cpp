// The stepper knows no equation and no dimension.
#include <gtest/gtest.h>

#include "dynamics/stepper.hpp"

namespace peanut::dynamics {
namespace {

constexpr Dimensions in_space{3, 3};

/// One ball of radius 1 and unit mobility above the floor z = 0, which has no friction.
class BallAboveFloor final : public Configuration {
 public:
  BallAboveFloor(const Coordinates& at, Coordinates loads, const RunSettings& settings)
      : loads_(std::move(loads)) {
    places = at;
    pairs = {{{{0, 0}, {0, 0, -1}}, gap(0, at), 1, false}};
    lone_speed = pressing_speed = 1;
    set_contact_gap(settings.contact_gap, settings.tolerance, 1e-15);
  }

  [[nodiscard]] double gap(std::size_t /*pair*/, const Coordinates& at) const override {
    return at.values[2] - 1;
  }
  [[nodiscard]] double opening(std::size_t /*pair*/, const Coordinates& change) const override {
    return change.values[2];
  }
  [[nodiscard]] double contact_opening(std::size_t k, const Coordinates& change) const override {
    return opening(k, change);
  }
  [[nodiscard]] Complex velocity(std::size_t k, const Coordinates& rates) const override {
    return opening(k, rates);
  }
  [[nodiscard]] Complex resistance(std::size_t /*pair*/) const override { return {1, 1}; }
  [[nodiscard]] ContactElement element(std::size_t pair) const override { return {pair, 1e9}; }
  void set_contacts_at(std::span<const ContactElement> contacts,
                       const Coordinates& /*at*/) override {
    contacts_.assign(contacts.begin(), contacts.end());
  }

  [[nodiscard]] ContactSolution respond(std::vector<Complex> forces) const override {
    const double rise = forces[0].real() / (1 + contacts_[0].force_for(1).real());
    ContactSolution answer{std::move(forces), {rise}, places.zeros()};
    answer.shifts.values[2] = rise;
    return answer;
  }

  [[nodiscard]] Motions solve_surrogate() const override {
    Motions motions{loads_, {}, {.converged = true}, true};
    for (const ContactElement& contact : contacts_) {
      const double weight = loads_.values[2];
      const double rise =
          respond({weight + contact.status.force(contact.rest_force)}).shifts.values[2];
      motions.rates.values[2] = rise;
      motions.contacts = {{rise - weight}, {rise}};
    }
    return motions;
  }

  Motions solve(double /*tolerance*/, Aim /*aim*/, WarmStart& /*warm*/) override {
    return solve_surrogate();
  }

 private:
  Coordinates loads_;
  std::vector<ContactElement> contacts_;
};

/// It is pulled down and around a circle, and turned about y.
class Ball final : public Mobility, public Forces {
 public:
  Ball() { radii = {1}; }

  std::shared_ptr<Configuration> pose(const Moment& moment, const Forces& forces,
                                      Use /*use*/) override {
    return std::make_shared<BallAboveFloor>(moment.places, forces.loads(moment), settings);
  }
  void forget() override {}
  void restore_bodies(Coordinates& /*places*/) const override {}

  [[nodiscard]] Coordinates loads(const Moment& moment) const override {
    Coordinates all(1, in_space);
    all.values = {-moment.places.values[1], moment.places.values[0], -1, 0, moment.time, 0, 0};
    return all;
  }
  [[nodiscard]] bool vary() const override { return true; }

  const RunSettings settings{
      .until = 3, .every = 1.5, .tolerance = 1e-7, .contact_gap = 0.1, .steady_shear_rate = 0};
};

TEST(Stepper, MovesAParticleInThreeDimensionsAndResumesIt) {
  Ball ball;
  Moment start{0, {1, in_space}};
  start.places.values = {2, 0, 2, 0, 0, 0, 0};
  Stepper stepper(ball, ball, ball.settings, start, {});
  ASSERT_TRUE(stepper.advance());
  const RunFrame middle = stepper.take_frame();
  Stepper resumed(ball, ball, ball.settings, *middle.moment, middle.history);
  std::vector<double> changed = middle.history;
  changed.back() += 1e-9;
  EXPECT_TRUE(restored(middle.history, *middle.moment));
  EXPECT_FALSE(restored(changed, *middle.moment));
  ASSERT_TRUE(stepper.advance() && resumed.advance());
  EXPECT_FALSE(stepper.advance());

  const RunFrame end = stepper.take_frame();
  const std::vector<double> exact{2 * std::cos(3), 2 * std::sin(3), 1.1, 0, 4.5, 0, 0};
  for (std::size_t k = 0; k < exact.size(); ++k)
    EXPECT_NEAR(end.moment->places.values[k], exact[k], 3e-6) << k;
  EXPECT_NEAR(end.instant->contacts.history().at(0).force.real(), 1, 1e-7);
  EXPECT_EQ(resumed.take_frame().history, end.history);
}

}  // namespace

}  // namespace peanut::dynamics
