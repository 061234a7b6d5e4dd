#pragma once

#include "dynamics/impact.hpp"

namespace peanut::dynamics {

/// What a run knows at one of its frames.
struct RunFrame {
  const Moment* moment;
  const Instant* instant;
  /// Since the previous frame, as is the first `fault` of a step.
  int steps;
  int solves;
  std::string fault;
  /// The pairs that start below the contact gap.
  std::size_t too_close;
  double next_step;
  std::vector<double> history;
};

/// Carries a run from frame to frame. See docs/simulation.md for the method.
class Stepper {
 public:
  /// Solves at a frame, to go on from there. The first three must outlive this.
  Stepper(Mobility& mobility, const Forces& forces, const RunSettings& settings, Moment start,
          std::span<const double> history);

  /// The start, or the last that advance() reached, whose pointers hold until the next. The counts
  /// then begin anew, so take each frame once.
  [[nodiscard]] RunFrame take_frame();
  /// To the next frame. False if the run is over. Throws CollisionError.
  bool advance();

 private:
  /// A predicted state, and its solve.
  struct Trial {
    Moment moment;
    Instant instant;
  };

  [[nodiscard]] bool has_state() const { return state_.integrator.adams.count() > 0; }
  [[nodiscard]] Configuration& around() const { return instant_.configuration(); }
  /// Starts with no earlier rates, from the present solve.
  void begin(double time);
  void start_from_frame();
  [[nodiscard]] double next_reversal() const;
  [[nodiscard]] double longest_step() const;

  bool try_frame(double time);
  void try_step(double end, const std::optional<Impact>& impact);
  /// Shortens the step if there is none.
  std::optional<Trial> predict(double time, Aim aim, std::span<const ContactHistory> arriving = {});
  /// As the run that wrote it did, if there is a state.
  Instant solve_frame(const Moment& moment);
  Instant solve_step(const Moment& moment, const ContactGuess& guess);
  /// An error of the places over the allowed one.
  [[nodiscard]] double error_ratio(const Coordinates& error, const Configuration& at) const;
  /// If the errors are too large there are none, and the step is shortened.
  std::optional<Integrator::Errors> judge(const Instant& instant, double time);
  void accept(Instant instant, double end, const Integrator::Errors& errors);

  /// Solves again at the end of a step, after an impact or a reversal.
  void jump(const Moment& moment);
  /// The earlier rates take a sudden change too, and so keep their trend.
  void shift_rates(const Coordinates& change);
  /// How far a solve has left the surrogate's rates, which it keeps until the step is done. Empty
  /// if unknown.
  [[nodiscard]] Coordinates withhold_drift(Instant& instant) const;
  void review_surrogate(bool was_solved, const Coordinates& drift);

  /// Takes a solve as the present one.
  void adopt(Instant instant, double time);
  /// Throws if the contacts have jammed.
  void require_motion(const Instant& instant, double time);
  void shorten(double step, const std::vector<std::size_t>& culprits = {});
  [[noreturn]] void collide(std::vector<std::size_t> particles, double time) const;
  [[noreturn]] void jam(std::vector<ContactHistory> contacts, double time) const;

  const Mobility* mobility_;
  const Forces* forces_;
  const RunSettings* settings_;
  InstantSolver solver_;
  Moment frame_;
  /// Until the first step it is empty, unless it was restored.
  RunState state_;
  /// The last solve that was accepted, of a step or of a frame.
  Instant instant_;
  double radius_;
  int steps_ = 0;
  /// How far the solves whose contacts were not found lead the others, since the last frame.
  int unsolved_ = 0;
  std::string fault_;
};

}  // namespace peanut::dynamics
