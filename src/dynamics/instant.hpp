#pragma once

#include <utility>

#include "dynamics/contact_set.hpp"
#include "dynamics/mobility.hpp"

namespace peanut::dynamics {

/// The solve at one moment of a run.
struct Instant {
  [[nodiscard]] Configuration& configuration() const { return *contacts.configuration; }

  ContactSet contacts;
  Coordinates rates;
  /// None if only the surrogate has solved it.
  std::optional<Report> report{};
  /// Says what missed, or is empty. A solve that is not confirmed can only miss its residual.
  std::string fault{};
};

/// What the last confirmed solve of a step needed. The next ones take the same on trust.
struct Calibration {
  int level = 0;
  /// Over the error that is allowed.
  double residual = 0;
  /// The error that was allowed then, over the lone speed.
  double error = 0;
  int solves_left = 0;
};

/// Solves one moment after another, each from the last. A moment at which the particles are too
/// close throws GapError.
class InstantSolver {
 public:
  /// The arguments must outlive this.
  InstantSolver(Mobility& mobility, const Forces& forces, const RunSettings& settings)
      : mobility_(&mobility), forces_(&forces), settings_(&settings) {}

  /// It forgets all earlier solves, so that a run can go on from here.
  Instant solve_frame(const Moment& moment, const ContactGuess& guess);
  /// To a speed of `allowed`. The surrogate may change the rates by `leeway` for the contacts.
  Instant solve_step(const Moment& moment, const ContactGuess& guess, double allowed, double leeway,
                     Calibration& calibration);
  /// By the surrogate alone. The second sets the contacts of the instant's configuration anew.
  [[nodiscard]] Instant solve_surrogate(const Moment& moment, const ContactGuess& guess) const;
  [[nodiscard]] Coordinates solve_surrogate(const Instant& solved) const {
    return ContactSet(solved.contacts).solve_surrogate(settings_->tolerance);
  }

  /// The count since the last call.
  int take_solves() { return std::exchange(solves_, 0); }

 private:
  [[nodiscard]] ContactSet pose(const Moment& moment, const ContactGuess& guess,
                                Mobility::Use use = Mobility::Use::solve) const {
    return {mobility_->pose(moment, *forces_, use), settings_->friction, guess};
  }
  /// Repeats the solve until its contacts change no speed by more than `leeway`.
  Instant solve(ContactSet contacts, double tolerance, Aim aim, WarmStart& warm, double leeway);

  Mobility* mobility_;
  const Forces* forces_;
  const RunSettings* settings_;
  int solves_ = 0;
};

}  // namespace peanut::dynamics
