#pragma once

#include "dynamics/course.hpp"
#include "dynamics/impact.hpp"

namespace peanut {

/// Carries a run from frame to frame. See docs/simulation.md for the method.
class Stepper {
 public:
  /// Solves at a snapshot, to go on from there. The arguments must outlive this.
  Stepper(Snapshot start, const RigidShapes& shapes, const Problem& problem,
          const Schedule& schedule, const Options& options);

  /// That of the snapshot, or the last that advance_to() reached.
  [[nodiscard]] Frame frame();
  /// Throws CollisionError.
  void advance_to(double time);

 private:
  /// A predicted state, and its solve.
  struct Trial {
    Snapshot snapshot;
    Instant instant;
  };
  enum class Aim { step, frame };

  [[nodiscard]] Snapshot snapshot_at(double time, const Coordinates& places) const;
  /// Starts with no earlier rates, from the present solve.
  void begin(double time);
  void start_from_frame();
  [[nodiscard]] double next_reversal() const;
  [[nodiscard]] double longest_step() const;

  bool try_frame(double time);
  void try_step(double end, const std::optional<Impact>& impact);
  /// Shortens the step if there is none.
  std::optional<Trial> predict(double time, Aim aim, const Bond* arriving = nullptr);
  Instant solve_step(const Snapshot& snapshot, const Foresight& foresight);
  /// The errors by order. If they are too large there are none, and the step is shortened.
  std::optional<std::vector<double>> judge(Trial& trial, double time);
  void accept(Instant instant, double end, std::span<const double> errors);
  /// Solves again at the end of a step, after an impact or a reversal.
  void jump(const Snapshot& snapshot);
  /// The earlier rates take a sudden change too, and so keep their trend.
  void shift_rates(const Coordinates& change);
  /// How far a solve has left the stand-in's rates, which it keeps until the step is done. Empty if
  /// unknown.
  [[nodiscard]] Coordinates withhold_drift(Instant& instant) const;
  void review_stand_in(bool was_solved, const Coordinates& drift);
  /// Takes a solve as the present one.
  void adopt(Instant instant, double time);

  /// Throws if the contacts have jammed.
  void require_motion(const Instant& instant, double time);
  void shorten(double step, const std::vector<std::size_t>& culprits = {});
  [[noreturn]] void collide(std::vector<std::size_t> disks, double time) const;
  [[noreturn]] void jam(std::vector<Bond> bonds, double time) const;

  const RigidShapes* shapes_;
  const Problem* problem_;
  const Schedule* schedule_;
  const Options* options_;
  InstantSolver solver_;
  /// Of the last frame.
  Snapshot snapshot_;
  std::optional<Course> course_;
  /// The last solve that was accepted, of a step or of a frame.
  Instant instant_;
  double radius_;
  int steps_ = 0;
  /// How far the solves whose contacts did not settle lead those that did, since the last frame.
  int unsettled_ = 0;
  /// The first since the last frame.
  std::string fault_;
};

}  // namespace peanut
