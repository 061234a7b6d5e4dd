// The contact solver, on dense matrices in place of a fluid.
#include <gtest/gtest.h>

#include "dynamics/complementarity.hpp"
#include "dynamics/lemke.hpp"
#include "support.hpp"

namespace peanut::dynamics {
namespace {

/// Velocities are W times the forces, with W = G G' for a matrix G that has two rows a contact.
class DenseCompliance final : public Compliance {
 public:
  explicit DenseCompliance(Matrix factor) : factor_(std::move(factor)) {}

  [[nodiscard]] std::vector<Complex> velocities(std::span<const Complex> forces) const {
    std::vector<Complex> result(forces.size());
    for (std::size_t j = 0; j < factor_.columns(); ++j) {
      const auto column = [&](std::size_t k) {
        return Complex(factor_[2 * k][j], factor_[2 * k + 1][j]);
      };
      double motion = 0;
      for (std::size_t k = 0; k < forces.size(); ++k) motion += dot(column(k), forces[k]);
      for (std::size_t k = 0; k < forces.size(); ++k) result[k] += motion * column(k);
    }
    return result;
  }

  void set_contacts(std::span<const ContactElement> contacts) override {
    contacts_.assign(contacts.begin(), contacts.end());
  }

  // Gauss and Jordan's elimination on (1 + W K) v = W f, with K the dashpots.
  [[nodiscard]] ContactSolution respond(std::vector<Complex> forces) const override {
    const std::size_t size = 2 * forces.size();
    std::vector rows(size, std::vector<double>(size + 1));
    for (std::size_t j = 0; j <= size; ++j) {
      std::vector<Complex> load = j == size ? forces : std::vector<Complex>(forces.size());
      if (j < size) load[j / 2] = contacts_[j / 2].force_for(j % 2 == 0 ? 1 : unit_i);
      const std::vector<Complex> column = velocities(load);
      for (std::size_t i = 0; i < size; ++i)
        rows[i][j] = (i == j ? 1 : 0) + (i % 2 == 0 ? column[i / 2].real() : column[i / 2].imag());
    }
    for (std::size_t j = 0; j < size; ++j) {
      std::swap(rows[j],
                *std::ranges::max_element(std::span(rows).subspan(j), {},
                                          [&](const auto& row) { return std::abs(row[j]); }));
      for (std::size_t i = 0; i < size; ++i) {
        const double factor = i == j ? 0 : rows[i][j] / rows[j][j];
        for (std::size_t k = j; k <= size; ++k) rows[i][k] -= factor * rows[j][k];
      }
    }
    ContactSolution answer{std::move(forces), {}};
    for (std::size_t i = 0; i < size; i += 2)
      answer.velocities.emplace_back(rows[i][size] / rows[i][i],
                                     rows[i + 1][size] / rows[i + 1][i + 1]);
    return answer;
  }

 private:
  Matrix factor_;
  std::vector<ContactElement> contacts_;
};

/// From open contacts that have the `free` velocities.
std::pair<Ending, std::vector<Complex>> contact_forces(DenseCompliance& compliance,
                                                       const std::vector<Complex>& free,
                                                       double friction) {
  std::vector<ContactElement> contacts(free.size(), {.stiffness = 1e5});
  compliance.set_contacts(contacts);
  ContactSolution solution{std::vector<Complex>(free.size()), free};
  const Ending ending = solve_contacts(compliance, contacts, solution, {friction, 1e-6, 1});
  return {ending, solution.forces};
}

TEST(Complementarity, OneContactOpensSticksOrSlides) {
  Matrix factor(2, 2);
  factor[0][0] = 0.5;
  factor[1][1] = 1;
  DenseCompliance compliance(std::move(factor));
  for (const auto& [free, force] : {std::pair(Complex(1, 3), Complex()),
                                    {{-1, 1}, {4, -1}},
                                    {{-1, 3}, {4, -2}},
                                    {{-1, -3}, {4, 2}}}) {
    const auto [ending, forces] = contact_forces(compliance, {free}, 0.5);
    EXPECT_EQ(ending, Ending::solved);
    EXPECT_LT(length(forces[0] - force), 1e-6) << free;
  }
}

TEST(Complementarity, ObeysSignoriniAndCoulombOnRandomProblems) {
  constexpr std::size_t count = 6;
  constexpr double small = 1e-5;
  std::array<int, 3> open_stuck_sliding{};
  for (int seed = 0; seed < 60; ++seed) {
    const double friction = 0.5 * (seed % 4);
    DenseCompliance compliance(random_matrix(2 * count, 3 * count, seed));
    Random random(seed + 100);
    std::vector<Complex> free(count);
    for (Complex& velocity : free) velocity = random_complex(random) - 0.3;
    const auto [ending, forces] = contact_forces(compliance, free, friction);
    ASSERT_EQ(ending, Ending::solved) << seed;

    const std::vector<Complex> added = compliance.velocities(forces);
    for (std::size_t k = 0; k < count; ++k) {
      const Complex velocity = free[k] + added[k];
      const double pressure = forces[k].real();
      EXPECT_NEAR(std::min(pressure, velocity.real()), 0, small) << seed;
      EXPECT_LE(std::abs(forces[k].imag()), friction * pressure);
      // Friction dissipates all that it can.
      EXPECT_NEAR(forces[k].imag() * velocity.imag(),
                  -friction * pressure * std::abs(velocity.imag()), small)
          << seed;
      ++open_stuck_sliding[pressure == 0 ? 0 : std::abs(velocity.imag()) < small ? 1 : 2];
    }
  }
  EXPECT_GT(std::ranges::min(open_stuck_sliding), 20);
}

TEST(Complementarity, LemkesMethodAloneFindsTheSameForces) {
  constexpr std::size_t count = 6;
  for (int seed = 0; seed < 20; ++seed) {
    // So little friction leaves one solution.
    const double friction = 0.1 * (seed % 2);
    DenseCompliance compliance(random_matrix(2 * count, 5 * count, seed));
    Random random(seed + 100);
    ContactSolution solution{std::vector<Complex>(count), std::vector<Complex>(count)};
    for (Complex& velocity : solution.velocities) velocity = random_complex(random) - 0.6;
    const std::vector<Complex> expected =
        contact_forces(compliance, solution.velocities, friction).second;

    std::vector<ContactElement> contacts(count, {.stiffness = 1e7});
    ActiveSet state{compliance, contacts, solution};
    state.update();
    ASSERT_TRUE(lemke(state, std::vector(count, true), friction)) << seed;
    for (std::size_t k = 0; k < count; ++k)
      EXPECT_LT(length(solution.forces[k] - expected[k]), 1e-6) << seed;
  }
}

TEST(Complementarity, SharesALoadBetweenRedundantContactsAndJamsBetweenOpposedOnes) {
  for (const double sign : {1, -1}) {
    Matrix factor(4, 1);
    factor[0][0] = 1;
    factor[2][0] = sign;
    DenseCompliance compliance(std::move(factor));
    const auto [ending, forces] = contact_forces(compliance, {-1, -1}, 0);
    EXPECT_EQ(ending, sign > 0 ? Ending::solved : Ending::jammed);
    if (sign > 0) {
      EXPECT_LT(length(forces[0] - 0.5) + length(forces[1] - 0.5), 1e-6);
    }
  }
}

}  // namespace

}  // namespace peanut::dynamics
