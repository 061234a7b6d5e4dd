#include "dynamics/instant.hpp"

#include <algorithm>

#include "dynamics/tuning.hpp"

namespace peanut::dynamics {
namespace {

constexpr const char* unsolved = "The contact forces did not settle.";

/// Of a surface. Unlike other speeds, it does not grow with the distance from the origin.
double fastest_spin(const Coordinates& rates, std::span<const double> radii) {
  double fastest = 0;
  for (std::size_t i = 0; i < radii.size(); ++i)
    fastest = std::max(fastest, length_of(rates.orientation(i)) * radii[i]);
  return fastest;
}

double fastest_speed(const Coordinates& rates, std::span<const double> radii) {
  double fastest = fastest_spin(rates, radii);
  for (std::size_t i = 0; i < radii.size(); ++i)
    fastest = std::max(fastest, length_of(rates.position(i)));
  return fastest;
}

}  // namespace

Instant InstantSolver::solve_frame(const Moment& moment, const ContactGuess& guess) {
  ContactSet contacts = pose(moment, guess);
  mobility_->forget();
  WarmStart cold;
  const double leeway =
      accuracy::frame_leeway * settings_->tolerance * contacts.configuration->pressing_speed;
  return solve(std::move(contacts), settings_->tolerance, Aim::frame, cold, leeway);
}

Instant InstantSolver::solve_step(const Moment& moment, const ContactGuess& guess, double allowed,
                                  double leeway, Calibration& calibration) {
  ContactSet contacts = pose(moment, guess);
  const double tolerance = settings_->tolerance;
  const double lone = contacts.configuration->lone_speed;
  const double pace = std::max(lone, 0.2 * fastest_spin(*guess.rates, mobility_->radii));
  allowed = std::clamp(allowed, accuracy::tightest_step_solve * tolerance * lone,
                       std::min(accuracy::loosest_step_solve * tolerance, 0.1) * pace);
  const double error = lone > 0 ? allowed / lone : 1;

  const bool confirms = --calibration.solves_left < 0 || calibration.level == 0 ||
                        error < calibration.error / accuracy::trusted_tightening;
  WarmStart warm{.confirms = confirms, .margin = accuracy::level_margin};
  if (!confirms) {
    warm.level = calibration.level;
    // Any more than the residual shows in the step's own error.
    const double share =
        mobility_->is_well_conditioned
            ? std::max(1.0, std::sqrt(static_cast<double>(mobility_->radii.size()) / 500))
            : calibration.residual;
    warm.residual = share * std::min(error, accuracy::trusted_loosening * calibration.error);
  }
  Instant instant = solve(std::move(contacts), std::max(error, 1e-10), Aim::step, warm,
                          std::max(leeway, allowed));
  if (confirms) calibration = {warm.level, warm.residual / error, error, accuracy::solves_on_trust};
  if (confirms || instant.fault.empty()) return instant;
  // Only a confirmed solve can tell whether that matters.
  calibration.solves_left = 0;
  return solve_step(moment, guess, allowed, leeway, calibration);
}

Instant InstantSolver::solve_surrogate(const Moment& moment, const ContactGuess& guess) const {
  Instant instant{pose(moment, guess, Mobility::Use::surrogate), {}};
  instant.rates = instant.contacts.solve_surrogate(settings_->tolerance);
  if (instant.contacts.ending != Ending::solved) instant.fault = unsolved;
  return instant;
}

Instant InstantSolver::solve(ContactSet contacts, double tolerance, Aim aim, WarmStart& warm,
                             double leeway) {
  constexpr int most_rounds = 20;
  for (int round = 1;; ++round) {
    Motions motions = contacts.configuration->solve(tolerance, aim, warm);
    ++solves_;
    Report report = std::move(motions.report);
    std::string fault = warm.confirms ? (report.converged ? "" : report.notes.back())
                                      : (motions.is_on_target ? "" : "The iteration stagnated.");
    Coordinates rates = contacts.resolve(std::move(motions), settings_->tolerance);
    const bool stands = fastest_speed(contacts.solution.shifts, mobility_->radii) <= leeway;
    if (!stands && round < most_rounds && contacts.ending != Ending::jammed) continue;
    if (!stands || contacts.ending != Ending::solved) {
      report.converged = false;
      fault = report.notes.emplace_back(unsolved);
    }
    return {std::move(contacts), std::move(rates), std::move(report), std::move(fault)};
  }
}

}  // namespace peanut::dynamics
