#pragma once

#include "control/ladder.hpp"
#include "stokes/problem/difference.hpp"
#include "stokes/system/linear_system.hpp"

namespace peanut::stokes {

inline constexpr FieldWords flow_words{"flow", "speed", "slip or background flow on disk"};

/// What a solve must reach.
struct Goal {
  enum class Results {
    all,
    /// The net force counts on its own, and the flow does not.
    drag,
    /// Only these count, and against the lone speed.
    motions,
  };
  double tolerance;
  Results results = Results::all;
};

/// A finished solve, in the geometry's order and units.
struct Solved : Climb<Outcome> {
  State state;
};

/// A flow on its way up the ladder; see Physics.
class System {
 public:
  using Outcome = stokes::Outcome;

  /// The first two must outlive this. A `network`, with its dashpots, replaces that of the set-up.
  System(const Setup& setup, const Loading& loading, Goal goal, Unknowns guess = {},
         std::shared_ptr<const LubricationNetwork> network = {});

  System(const System&) = delete;
  System& operator=(const System&) = delete;

  /// By the set-up's scheme.
  Solved solve(WarmStart& warm) { return setup_->scheme->solve(*this, warm); }
  /// Gives up the state.
  Solved finish(Climb<Outcome> climb);
  /// Goes on from a copy of one.
  void resume(const State& state);
  [[nodiscard]] const Loading& loading() const { return *loading_; }

  [[nodiscard]] LadderOptions ladder_options() const;
  [[nodiscard]] double working_bytes(int level) const;
  void enter(int level);
  Outcome measure(Product product);
  [[nodiscard]] std::span<const double> residual() const { return linear_->residual().flat(); }
  [[nodiscard]] double residual_peak() const { return linear_->residual_peak(); }
  [[nodiscard]] double defect() const { return defect_; }
  GmresResult improve(Approximation approximation, GmresOptions options) {
    return linear_->improve(state_, approximation, std::move(options));
  }
  [[nodiscard]] double change(const Outcome& rough, const Outcome& better) const;
  [[nodiscard]] double scale(const Outcome& outcome) const;
  [[nodiscard]] double lone_scale() const { return loading_->lone_speed; }
  void add_unseen_errors(const Outcome& outcome, Evidence& evidence) const;
  /// That part of them: what a layout leaves out of the data.
  void add_data_error(const RowLayout& layout, const Outcome& outcome, Evidence& evidence) const;
  [[nodiscard]] Report report() const;

 private:
  [[nodiscard]] bool is_bound() const { return loading_->any_held || !loading_->bodies.empty(); }
  [[nodiscard]] bool has_contacts() const { return network_ && !network_->dashpots().empty(); }
  [[nodiscard]] bool has_slow_modes() const;
  [[nodiscard]] schedule::Start cold_start() const;
  std::shared_ptr<const LubricationNetwork> network_if_it_fits();
  std::shared_ptr<const LubricationNetwork> chosen_network();
  [[nodiscard]] bool is_sensitive() const;
  [[nodiscard]] bool loads_may_hide() const;
  [[nodiscard]] bool corrects_defect() const;
  [[nodiscard]] double body_rounding(const Outcome& outcome) const;
  [[nodiscard]] double disturbance_scale(Outcome outcome) const;
  [[nodiscard]] double rounding_floor(const Outcome& outcome) const;
  [[nodiscard]] double defect_error(const Outcome& outcome) const;

  Stopwatch clock_;
  const Setup* setup_;
  const Loading* loading_;
  Goal goal_;
  State state_;
  Report report_;
  int level_ = 0;
  double defect_ = 0;
  std::shared_ptr<const LubricationNetwork> network_;
  /// Finds the loads that a residual hides among held disks, even if it may not aid the iteration.
  std::shared_ptr<const LubricationNetwork> judge_;
  Constraints constraints_;
  std::unique_ptr<LinearSystem> linear_;
};

}  // namespace peanut::stokes
