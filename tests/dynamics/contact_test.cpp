#include "runs.hpp"

namespace peanut {
namespace {

/// Every law that one frame must obey. Returns the numbers of stuck and of sliding contacts.
std::array<int, 2> expect_lawful(const Frame& frame, const Schedule& schedule, double tolerance) {
  const std::vector<Disk>& disks = frame.snapshot.disks;
  const std::vector<Motion>& motions = frame.solution.motions;
  EXPECT_GE(narrowest(frame.snapshot), schedule.contact_gap);
  double speed = 0;
  for (const Motion& motion : motions) speed = std::max(speed, length(to_complex(motion.velocity)));
  std::array<int, 2> counts{};
  for (const Contact& contact : frame.contacts) {
    const auto [a, b] = std::pair(disks[contact.first], disks[contact.second]);
    EXPECT_LT(contact.gap, 1.1 * schedule.contact_gap * std::min(a.radius, b.radius));
    EXPECT_GT(contact.normal_force, 0);
    const double limit = schedule.friction * contact.normal_force;
    EXPECT_LE(std::abs(contact.friction_force), limit * (1 + 1e-12));
    // The velocity at the middle of the gap, from the motions that the frame gives.
    const Complex normal = to_complex(contact.normal);
    const double rise =
        a.center.y + (a.radius + b.radius + contact.gap) * normal.imag() - b.center.y;
    const auto [first, second] = std::pair(motions[contact.first], motions[contact.second]);
    const Complex relative =
        (to_complex(second.velocity) + frame.shear_rate * rise - to_complex(first.velocity)) /
            normal -
        unit_i * (first.angular_velocity * (a.radius + contact.gap / 2) +
                  second.angular_velocity * (b.radius + contact.gap / 2));
    EXPECT_LE(std::abs(relative - Complex(0, contact.slip)), tolerance * speed);
    EXPECT_LE(contact.friction_force * contact.slip, 1e-3 * tolerance * limit * speed);
    if (contact.stuck) {
      EXPECT_EQ(contact.slip, 0);
    } else {
      EXPECT_NEAR(std::abs(contact.friction_force), limit, 1e-9 * limit);
    }
    ++counts[contact.stuck ? 0 : 1];
  }
  return counts;
}

TEST(Contacts, PressedDisksComeToRestAtTheContactGapOrCollide) {
  const std::vector<Disk> disks{{{0, 0}, 2}, {{5.1, 0}, 2}};
  const Problem pressed{{{{1e4, 0}}, {{-1e4, 0}}}};
  for (const double gap : {1e-5, 1e-3, 0.5}) {
    const Frame last = frames_of(disks, pressed, {6, 2, gap}, {.viscosity = 3}).back();
    EXPECT_GE(narrowest(last.snapshot), gap);
    EXPECT_LT(narrowest(last.snapshot), 1.001 * gap);
    ASSERT_EQ(last.contacts.size(), 1U);
    EXPECT_NEAR(last.contacts[0].normal_force, 1e4, 1e-5 * 1e4);
    EXPECT_NEAR(last.solution.loads[0].force.x, 0, 1e-5 * 1e4);
    const double virial = -1e4 * (4 + 2 * gap) / 2;
    EXPECT_NEAR(last.contact_stress.xx, virial, -1e-5 * virial);
    EXPECT_NEAR(last.contact_pressure, -virial, -1e-5 * virial);
    EXPECT_NEAR(last.solution.stresslets[0].xx, virial / 2, -1e-5 * virial);
  }
  EXPECT_THROW(run(disks, pressed, {1e4, 1e4}, {.tolerance = 1e-3}), CollisionError);
}

TEST(Contacts, ADiskOnAHeldOneRollsOrSlidesAsTheResistanceMatrixSays) {
  const double gap = 0.01;
  const std::vector<Disk> disks{{{0, 0}, 3}, {{0, 5 + 2 * gap * (1 + 1e-7)}, 2}};
  const Options options{.tolerance = 1e-6, .viscosity = 0.7};
  const Suspension pair(disks, {.tolerance = 1e-9, .viscosity = 0.7});
  const auto drag = [&](Motion motion) {
    return pair.resistance(std::vector{Motion{}, motion}).loads[1];
  };
  const Load of_shift = drag({{1, 0}, 0});
  const Load of_spin = drag({{}, 1});
  const double arm = 2 + gap;
  const auto first_frame = [&](double friction) {
    const Problem problem{.loads = {{}, {{1, -10}}}, .held = {true, false}};
    return frames_of(disks, problem, {1e-6, 1e-6, gap, {}, {}, friction}, options)[0];
  };
  // Rolling leaves one freedom, in which the contact does no work.
  const double rolling = 1 / (of_shift.force.x - (of_shift.torque + of_spin.force.x) / arm +
                              of_spin.torque / square(arm));
  const Frame stuck = first_frame(1);
  ASSERT_TRUE(stuck.contacts.at(0).stuck);
  EXPECT_LT(relative_error(stuck.solution.motions, {{}, {{rolling, 0}, -rolling / arm}}), 1e-6);
  const Frame slides = first_frame(1e-3);
  ASSERT_FALSE(slides.contacts.at(0).stuck);
  const Load needed = drag(slides.solution.motions[1]);
  EXPECT_NEAR(needed.force.x, 1 - 1e-3 * 10, 1e-6);
  EXPECT_NEAR(needed.torque, -1e-3 * 10 * arm, 1e-6);
}

TEST(Contacts, AShearedCellObeysCoulombsLaw) {
  const auto [disks, box] = generate_packing({16, 0.68, 0.02, 1, {0.5, 0.7}, false, true});
  const Options options{.tolerance = 1e-4, .viscosity = 2, .box = box};
  const Schedule schedule{0.6, 0.03, 0.02, {}, {}, 0.3};
  std::array<int, 2> counts{};
  for (const Frame& frame : frames_of(disks, sheared(2), schedule, options)) {
    std::ranges::transform(counts, expect_lawful(frame, schedule, options.tolerance),
                           counts.begin(), std::plus());
    // The frame's loads alone, with no contacts, give its motions.
    Options alone{.tolerance = 1e-7, .viscosity = 2, .box = frame.snapshot.box};
    const Problem problem{.loads = frame.solution.loads, .background = sheared(2).background};
    EXPECT_LT(relative_error(frame.solution.motions,
                             Suspension(frame.snapshot.disks, alone).solve(problem).motions),
              options.tolerance);
  }
  EXPECT_GT(counts[0], 20);
  EXPECT_GT(counts[1], 20);
}

TEST(Contacts, PathsAndStressesConvergeWithTheTolerance) {
  const Packing packing = generate_packing({10, 0.66, 0.02, 2, {1, 1.4}, false, true});
  for (const double friction : {0.0, 0.5}) {
    const auto last = [&](double tolerance) {
      return frames_of(packing.disks, sheared(), {0.7, 0.7, 0.02, {}, {}, friction},
                       {.tolerance = tolerance, .box = packing.box})
          .back();
    };
    const Frame exact = last(1e-8);
    ASSERT_FALSE(exact.contacts.empty());
    for (const double tolerance : {1e-4, 1e-6}) {
      const Frame rough = last(tolerance);
      EXPECT_LT(relative_error(rough.snapshot.disks, exact.snapshot.disks), 10 * tolerance);
      EXPECT_NEAR(rough.contact_stress.xy / exact.contact_stress.xy, 1, 300 * tolerance);
    }
  }
}

TEST(Contacts, ADenseCellRemapsAndResumesBitForBit) {
  const auto [disks, box] = generate_packing({24, 0.76, 1e-3, 1, {1, 1.4}, false, true});
  const Options options{.tolerance = 1e-3, .box = box};
  Schedule schedule{0.6, 0.1, 1e-3};
  const auto frames = frames_of(disks, sheared(), schedule, options);
  for (const Frame& frame : frames) expect_lawful(frame, schedule, options.tolerance);
  EXPECT_NEAR(frames.back().snapshot.box.value_or(Box{}).tilt, -0.4 * box.lx, 1e-12);
  EXPECT_LT(frames.back().solves, frames.back().steps) << "the network did not stand in";
  schedule.resume = frames[4].snapshot;
  EXPECT_EQ(flattened(run(disks, sheared(), schedule, options).back().disks),
            flattened(frames.back().snapshot.disks));
}

TEST(Contacts, AStartBelowTheContactGapIsWidenedWithANote) {
  const auto frames = frames_of({{{0, 0}}, {{2.001, 0}}}, {}, {1, 1, 0.01});
  EXPECT_NE(frames[0].solution.report.notes.at(0).find("below the contact gap"), std::string::npos);
  EXPECT_NEAR(narrowest(frames[1].snapshot), 0.01, 1e-6);
}

TEST(Contacts, ADiskBetweenTwoHeldOnesJams) {
  const std::vector<Disk> disks{{{-2.1, 0}}, {{0, 0}}, {{2.1, 0}}};
  const Problem problem{.motions = {{{1, 0}}, {}, {{-1, 0}}}, .held = {true, false, true}};
  int frames = 0;
  try {
    simulate(disks, problem, {1, 0.02, 0.01}, {}, [&](const Frame&) { ++frames; });
    ADD_FAILURE() << "the run ended";
  } catch (const CollisionError& error) {
    EXPECT_NE(std::string(error.what()).find("jam at time 0.08999"), std::string::npos)
        << error.what();
  }
  EXPECT_EQ(frames, 5);
}

TEST(Contacts, DoNotCountInTheOrderOfAReport) {
  const std::vector<Disk> disks = generate_hexagon(61, 0.1);
  const Frame frame = frames_of(disks, {}, {1e-3, 1e-3, 0.1}, {.tolerance = 1e-3}).front();
  EXPECT_EQ(frame.solution.report.order,
            Suspension(disks, {.tolerance = 1e-3}).solve({}).report.order);
}

}  // namespace
}  // namespace peanut
