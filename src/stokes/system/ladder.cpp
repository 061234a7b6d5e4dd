#include "stokes/system/ladder.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "control/error_estimate.hpp"
#include "control/memory_budget.hpp"
#include "control/schedule.hpp"
#include "numerics/memory.hpp"
#include "peanut/errors.hpp"
#include "stokes/system/shortfall.hpp"

namespace peanut {
namespace {

// The rounding of a boundary velocity that is known in closed form, over the largest speed.
constexpr double closed_form_noise = 5e-16;

/// What one product tells of the state.
struct Reading {
  Outcome outcome;
  double residual = 0;
  /// The largest residual on any surface, over the largest speed.
  double peak = 0;
};

class Ladder {
 public:
  Ladder(detail::Setup& setup, const Loading& loading, Goal goal, ModeRows guess,
         std::shared_ptr<const ContactNetwork> network)
      : setup_(&setup),
        geometry_(&setup.geometry),
        loading_(&loading),
        goal_(goal),
        state_(setup.geometry),
        network_(std::move(network)) {
    state_.modes = std::move(guess);
    if (!network_) choose_network();
  }

  Solved run(Experience& experience) {
    const Expert& expert = setup_->options.expert;
    if (expert.coarse_sources > 0 || expert.gmres_tolerance > 0) return run_fixed();
    const schedule::Start start = schedule::start_of(
        {loading_->any_held, geometry_->crowded, geometry_->probe_radius}, goal_.tolerance);
    // Slow modes magnify the error of a rough product, and only the network removes them.
    if (network_) product_ = start.product;
    if (experience.level == 0) {
      // This residual is only a right-hand side for inexact products.
      enter(start.level, product_);
      descend(reduction_for(start.reduction) * now_.residual);
    } else {
      const bool reached = repeat(experience);
      Solved solved = experience.confirm ? confirm(experience) : finish();
      solved.as_experienced = reached;
      return solved;
    }
    return confirm(experience);
  }

 private:
  /// Iterates as far as an earlier solve needed to. The target follows the speed, which only the
  /// solution tells.
  bool repeat(const Experience& experience) {
    enter(experience.level, Product::exact);
    if (product_ == Product::rough && experience.residual * speed() < 3e-3 * now_.residual)
      product_ = Product::fine;
    while (schedule::wants_cycle(now_.residual, experience.residual * speed())) {
      const double before = now_.residual;
      descend(experience.residual * speed());
      if (!is_read_) read(Product::exact);
      if (!schedule::has_gained(now_.residual, before)) return false;
    }
    return true;
  }

  /// Each level finds the error that the one below has left, until that is small enough.
  Solved confirm(Experience& experience) {
    const bool cold = experience.level == 0;
    ErrorEstimate estimate(goal_.tolerance, network_ && cold);
    Verdict verdict = Verdict::climb;
    const auto judge = [&](const Reading& earlier, double found) {
      verdict = estimate.judge(evidence(earlier, found));
    };
    for (const int first = level_; verdict == Verdict::climb && limit() == Limit::none;) {
      const bool is_judged = is_read_ || level_ == first;
      const Reading before = std::move(entry_);
      const double reckoned = reckoned_;
      enter(level_ + 1, Product::exact);
      const double found = change(before.outcome, now_.outcome);
      if (!is_judged) judge(before, found);
      if (verdict != Verdict::climb) break;
      product_ = schedule::product_after(product_, {before.residual, reckoned, now_.residual});

      // The error follows the residual, by the factor that the level below has shown.
      const double expected = now_.residual == 0 ? 0 : found * now_.residual / before.residual;
      descend(reduction_for(
                  cold ? schedule::foreseen_reduction(expected, goal_.tolerance, geometry_->size(),
                                                      !budget_.allows(working_bytes(level_ + 2)))
                       : schedule::check_reduction(geometry_->size())) *
              now_.residual);
      const bool hopeful =
          (!cold || schedule::may_be_last(expected, goal_.tolerance)) &&
          (!flow_counts() || boundary_holds(unresolved_share * entry_.peak, goal_.tolerance));
      if (!is_read_ && (hopeful || limit() != Limit::none)) read(Product::exact);
      if (is_read_) judge(entry_, change(entry_.outcome, now_.outcome));
    }
    if (!is_read_) read(Product::exact);
    if (verdict == Verdict::met) {
      // Later solves of a run meet harder arrangements too.
      const double margin = goal_.results == Goal::Results::motions ? 0.3 : 1;
      const bool lower_suffices = estimate.evidence().change <= margin * goal_.tolerance;
      experience.level = level_ - (lower_suffices ? 1 : 0);
      const double residual = lower_suffices ? entry_.residual : now_.residual;
      experience.residual =
          schedule::warm_residual(residual == 0 ? 0 : residual / speed(), goal_.tolerance);
    }
    Solved solved = finish();
    conclude(estimate, verdict == Verdict::climb ? limit() : Limit::none,
             *solved.state.modes.layout(), solved.report);
    return solved;
  }

  /// The paper's way: one order and one GMRES tolerance. A higher order only measures the error.
  Solved run_fixed() {
    const Expert& expert = setup_->options.expert;
    int level = checking_level(goal_.tolerance);
    if (expert.coarse_sources > 0) {
      level = lowest_level;
      while (disk_width(geometry_->rates[0], level) < expert.coarse_sources / 2) ++level;
    }
    enter(level, Product::exact);
    descend((expert.gmres_tolerance > 0 ? expert.gmres_tolerance : 0.01 * goal_.tolerance) *
                now_.residual,
            true);
    if (!is_read_) read(Product::exact);
    Solved solved = finish();
    ErrorEstimate estimate(goal_.tolerance, false);
    const RowLayout& layout = *solved.state.modes.layout();
    if (limit() == Limit::memory) {
      conclude(estimate, Limit::memory, layout, solved.report);
      return solved;
    }
    state_ = State(*geometry_);
    state_.modes = resized_modes(solved.state.modes, solved.state.modes.layout());
    state_.strengths.add(solved.state.strengths);
    report_.iterations = 1;  // the check has a budget of its own
    enter(level + 1, Product::exact);
    descend(reduction_for(schedule::step_reduction) * now_.residual);
    if (!is_read_) read(Product::exact);
    // The result is the lower level's, so the whole change counts, and what is still left.
    Evidence found =
        evidence(entry_, change(solved.outcome, now_.outcome) * (1 + unresolved_share));
    found.boundary_error = flow_counts() ? entry_.peak : 0;
    found.data_error = data_error(layout);
    estimate.judge(found);
    conclude(estimate, Limit::fixed_order, layout, solved.report);
    return solved;
  }

  [[nodiscard]] bool flow_counts() const { return goal_.results == Goal::Results::all; }
  [[nodiscard]] bool has_touches() const { return network_ && !network_->touches().empty(); }

  /// Free disks far apart converge in a few iterations unaided.
  [[nodiscard]] bool has_slow_modes() const {
    return loading_->any_held || !geometry_->close.frames.empty();
  }

  void choose_network() {
    const Network choice = setup_->options.network;
    if (choice == Network::off || (choice == Network::automatic && !has_slow_modes())) return;
    const double room = budget_.network_room(working_bytes(checking_level(goal_.tolerance)));
    network_ = setup_->network(loading_->held, room);
    report_.setup_seconds = clock_.seconds();
    if (network_) return;
    if (choice == Network::on)
      throw TooLargeError("the contact network does not fit in memory beside the solve");
    report_.notes.emplace_back(
        "The contact network does not fit in memory, so the solve took more iterations.");
  }

  /// Takes the state to a level, and reads it there.
  void enter(int level, Product product) {
    const Stopwatch clock;
    level_ = level;
    system_.reset();
    system_ = std::make_unique<LinearSystem>(*setup_, *loading_, level, network_.get(),
                                             loading_->widths(level));
    report_.setup_seconds += clock.seconds();
    if (report_.iterations == 0) system_->start(state_);
    system_->adopt(state_);
    read(product);
    entry_ = now_;
    is_read_ = product == Product::exact;
  }

  void read(Product product) {
    now_.outcome = system_->measure(state_, product);
    now_.residual = reckoned_ = system_->residual_norm();
    const double peak = system_->residual_peak();
    now_.peak = peak == 0 ? 0 : peak / speed();
    ++report_.iterations;
    is_read_ = true;
  }

  /// Iterates until the residual is reckoned to be at `target`, or ceases to fall.
  void descend(double target, bool in_one_cycle = false) {
    stuck_ = false;
    while (schedule::wants_cycle(now_.residual, target) && !(stuck_ = is_spent())) {
      const double before = now_.residual;
      const double wanted =
          std::max(target / before, in_one_cycle ? 0 : schedule::deepest_reduction);
      const GmresResult cycle = system_->improve(
          state_, {product_, product_ == Product::exact ? Arithmetic::full : Arithmetic::single},
          cycle_options(wanted));
      report_.iterations += cycle.iterations;
      reduced_ *= std::max(cycle.reduction, 1e-16);
      const double reckoned = reckoned_ = cycle.reduction * before;
      is_read_ = false;
      if (!schedule::wants_cycle(reckoned, target)) return;
      read(Product::exact);
      const Product used = std::exchange(
          product_, schedule::product_after(product_, {before, reckoned, now_.residual}));
      stuck_ = cycle.given_up || (product_ == used && !schedule::has_gained(now_.residual, before));
      if (stuck_) return;
    }
  }

  [[nodiscard]] GmresOptions cycle_options(double reduction) const {
    const int bytes = schedule::basis_bytes(reduction, system_->vector_size());
    const double vector_bytes = static_cast<double>(system_->vector_size()) * bytes;
    const double digits = 1 - std::log10(goal_.tolerance);
    const int length = std::min(budget_.cycle_length(working_bytes(level_), vector_bytes),
                                most_iterations() - report_.iterations);
    return {reduction, length, bytes,
            [this, digits, watch = schedule::Watch(network_ != nullptr)](int /*iteration*/,
                                                                         double reached) mutable {
              setup_->report("solve", std::min(0.99, -std::log10(reduced_ * reached) / digits));
              return watch.gains(reached);
            }};
  }

  /// Of the present reading, whose results differ by `found` from an earlier one's.
  [[nodiscard]] Evidence evidence(const Reading& earlier, double found) const {
    const double left = earlier.residual == 0 ? 0 : now_.residual / earlier.residual;
    const double peak = earlier.peak * std::min(1.0, speed() / loading_->lone_speed);
    return {.change = found,
            .left = left,
            .residual = earlier.residual,
            .boundary_error = flow_counts() ? now_.peak + unresolved_share * entry_.peak : 0,
            .pending_error = pending_error(),
            .data_error = data_error(*state_.modes.layout()),
            .floor = rounding_floor(),
            .at_rounding = is_rounding(peak, stuck_ ? 0 : left),
            .stuck = stuck_};
  }

  /// Whether the stiffest gap could magnify rounding to a share of the tolerance that matters.
  [[nodiscard]] bool is_sensitive() const {
    return geometry_->stiffest * closed_form_noise > 0.1 * goal_.tolerance;
  }

  [[nodiscard]] double rounding_floor() const {
    // What functions lose to rounding or leave unresolved counts alike.
    const double noise = std::max({closed_form_noise * speed(), loading_->sampling_noise,
                                   loading_->remainder(*state_.modes.layout()).speed});
    // A function may blow through a gap, with flows that cancel there. Measured against exact
    // flows, the rounding of a pair's shape then leaves up to this share, alike at every level.
    constexpr double shape_noise = 1.5 * std::numeric_limits<double>::epsilon();
    const double of_shapes =
        std::max(geometry_->gap_rounding,
                 loading_->has_functions() ? shape_noise / geometry_->narrowest : 0);
    if (!network_ || !(is_sensitive() || loading_->has_functions())) return of_shapes;
    return std::max(of_shapes, change(system_->with_noise(now_.outcome, noise), now_.outcome));
  }

  [[nodiscard]] double data_error(const RowLayout& layout) const {
    const double remainder = loading_->remainder(layout).speed;
    return remainder == 0 ? 0 : remainder / speed();
  }

  [[nodiscard]] double pending_error() const {
    if (has_touches()) return 0;  // it is part of every reading
    if (!network_ || !(loading_->any_held || loading_->has_background || is_sensitive())) return 0;
    return change(system_->with_pending_loads(now_.outcome), now_.outcome);
  }

  [[nodiscard]] double change(const Outcome& rough, const Outcome& better) const {
    if (goal_.results == Goal::Results::motions)
      return motion_difference(*geometry_, rough, better, speed());
    return std::max(difference(*geometry_, *loading_, rough, better),
                    goal_.results == Goal::Results::drag ? drag_difference(rough, better) : 0);
  }

  [[nodiscard]] double speed() const {
    if (goal_.results == Goal::Results::motions && loading_->lone_speed > 0)
      return loading_->lone_speed;
    return std::max(speed_scale(*geometry_, *loading_, now_.outcome), loading_->imposed_speed);
  }

  [[nodiscard]] double reduction_for(double usual) const {
    return !network_ && has_slow_modes() ? std::min(usual, schedule::unaided_reduction) : usual;
  }

  [[nodiscard]] double working_bytes(int level) const {
    return setup_->working_bytes(level, loading_->widths(level)) +
           (network_ ? network_->bytes() : 0);
  }

  [[nodiscard]] int most_iterations() const {
    return schedule::most_iterations(network_ != nullptr, goal_.tolerance);
  }
  [[nodiscard]] bool is_spent() const { return report_.iterations >= most_iterations(); }

  /// What forbids the next level.
  [[nodiscard]] Limit limit() const {
    if (!budget_.allows(working_bytes(level_ + 1))) return Limit::memory;
    if (is_spent()) return Limit::iterations;
    return level_ < highest_level ? Limit::none : Limit::highest_level;
  }

  void conclude(const ErrorEstimate& estimate, Limit limit, const RowLayout& layout,
                Report& report) const {
    report.error_estimate = estimate.value();
    report.converged = estimate.value() <= goal_.tolerance;
    if (report.converged) return;
    report.notes.push_back(describe_shortfall(
        estimate, limit, geometry_->tree().original(loading_->remainder(layout).disk)));
  }

  /// Without a verdict.
  Solved finish() {
    const RowLayout& layout = *state_.modes.layout();
    const std::size_t disks = geometry_->size();
    Report report = report_;
    report.error_estimate = unknown_error;
    report.order = layout.widest() - 1;
    report.close_pairs = geometry_->close.frames.size();
    report.used_network = network_ != nullptr;
    report.solve_seconds = clock_.seconds() - report.setup_seconds;
    const auto held = std::count(loading_->held.begin(), loading_->held.end(), true);
    report.unknowns = layout.start(disks) - 10 * disks + 3 * held;
    Outcome outcome = now_.outcome;
    if (has_touches() || (network_ && goal_.results == Goal::Results::motions))
      system_->add_pending_motions(outcome);
    return {std::move(state_), level_, std::move(outcome), std::move(report)};
  }

  Stopwatch clock_;
  detail::Setup* setup_;
  const Geometry* geometry_;
  const Loading* loading_;
  Goal goal_;
  MemoryBudget budget_{memory_limit()};
  State state_;
  std::shared_ptr<const ContactNetwork> network_;
  Report report_;

  int level_ = 0;
  std::unique_ptr<LinearSystem> system_;
  Product product_ = Product::exact;
  /// The first reading at this level, and the last.
  Reading entry_;
  Reading now_;
  /// Whether the last is exact, and of the present state.
  bool is_read_ = false;
  bool stuck_ = false;
  /// The residual that the last cycle believed it had left.
  double reckoned_ = 0;
  /// By all cycles together, for the progress bar.
  double reduced_ = 1;
};

}  // namespace

Solved climb(detail::Setup& setup, const Loading& loading, Experience& experience, Goal goal,
             std::shared_ptr<const ContactNetwork> network) {
  // A guess for a much stronger or weaker drive is worth only its shape.
  const double earlier = std::exchange(experience.speed, loading.lone_speed);
  if (!experience.guess.empty() && !(std::abs(loading.lone_speed - earlier) < earlier / 2)) {
    for (double& value : experience.guess.flat())
      value *= earlier > 0 ? loading.lone_speed / earlier : 0;
  }
  return Ladder(setup, loading, goal, std::move(experience.guess), std::move(network))
      .run(experience);
}

}  // namespace peanut
