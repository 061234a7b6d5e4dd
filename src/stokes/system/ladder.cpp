#include "stokes/system/ladder.hpp"

#include <algorithm>
#include <utility>

#include "control/error_estimate.hpp"
#include "control/memory_budget.hpp"
#include "control/schedule.hpp"
#include "numerics/memory.hpp"
#include "peanut/errors.hpp"

namespace peanut {
namespace {

/// What one product tells of the state.
struct Reading {
  Outcome outcome;
  double residual = 0;
  /// The largest residual on any surface, over the largest speed.
  double peak = 0;
};

class Ladder {
 public:
  Ladder(detail::Setup& setup, const Loading& loading, Goal goal, ModeRows guess)
      : setup_(&setup),
        geometry_(&setup.geometry),
        loading_(&loading),
        goal_(goal),
        state_(setup.geometry) {
    state_.modes = std::move(guess);
    choose_network();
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
      enter(experience.level, Product::exact);
      descend(experience.residual);
      if (!experience.confirm) {
        if (!is_read_) read(Product::exact);
        return finish(0, true);
      }
    }
    return confirm(experience);
  }

 private:
  /// Each level finds the error that the one below has left, until that is small enough.
  Solved confirm(Experience& experience) {
    const bool cold = experience.level == 0;
    ErrorEstimate estimate(goal_.tolerance, network_ && cold);
    Verdict verdict = Verdict::climb;
    for (const int first = level_; verdict == Verdict::climb && can_climb();) {
      const bool is_judged = is_read_ || level_ == first;
      const Reading before = std::move(entry_);
      const double reckoned = reckoned_;
      enter(level_ + 1, Product::exact);
      const double found = change(before.outcome, now_.outcome);
      if (!is_judged) verdict = estimate.judge(evidence(before, found));
      if (verdict != Verdict::climb) break;
      product_ = schedule::product_after(product_, {before.residual, reckoned, now_.residual});

      // The error follows the residual, by the factor that the level below has shown.
      const double expected = now_.residual == 0 ? 0 : found * now_.residual / before.residual;
      descend(reduction_for(cold ? schedule::foreseen_reduction(expected, goal_.tolerance)
                                 : schedule::check_reduction) *
              now_.residual);
      const bool hopeful =
          (!cold || schedule::may_be_last(expected, goal_.tolerance)) &&
          (goal_.drag_only || boundary_holds(unresolved_share * entry_.peak, goal_.tolerance));
      if (!is_read_ && (hopeful || !can_climb())) read(Product::exact);
      if (is_read_)
        verdict = estimate.judge(evidence(entry_, change(entry_.outcome, now_.outcome)));
    }
    if (!is_read_) read(Product::exact);
    if (verdict == Verdict::met) {
      const bool lower_suffices = estimate.last_change() <= goal_.tolerance;
      experience.level = level_ - (lower_suffices ? 1 : 0);
      experience.residual = lower_suffices ? entry_.residual : now_.residual;
    }
    return finish(estimate.value(), verdict == Verdict::met);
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
    Solved solved = finish(unknown_error, false);
    if (!can_climb()) return solved;
    state_ = State(*geometry_);
    state_.modes = resized_modes(solved.state.modes, solved.state.modes.layout());
    state_.strengths.add(solved.state.strengths);
    enter(level + 1, Product::exact);
    descend(reduction_for(schedule::step_reduction) * now_.residual);
    if (!is_read_) read(Product::exact);
    solved.report.error_estimate = std::max(change(solved.outcome, now_.outcome), pending_error());
    solved.report.converged = solved.report.error_estimate <= goal_.tolerance;
    return solved;
  }

  void choose_network() {
    const Network choice = setup_->options.network;
    // Free disks far apart converge in a few iterations unaided.
    const bool pays = loading_->any_held || !geometry_->close.frames.empty();
    if (choice == Network::off || (choice == Network::automatic && !pays)) return;
    const double room =
        budget_.network_room(working_bytes(checking_level(goal_.tolerance)), choice == Network::on);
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
    system_ = std::make_unique<LinearSystem>(*setup_, *loading_, level, network_.get());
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
      const GmresResult cycle = system_->improve(state_, product_, cycle_options(wanted));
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
    const bool single = schedule::single_precision_suffices(reduction);
    const double vector_bytes = static_cast<double>(system_->vector_bytes()) / (single ? 2 : 1);
    const double digits = 1 - std::log10(goal_.tolerance);
    const int length = std::min(budget_.cycle_length(working_bytes(level_), vector_bytes),
                                most_iterations() - report_.iterations);
    return {reduction, length, single,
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
            .boundary_error = goal_.drag_only ? 0 : now_.peak + unresolved_share * entry_.peak,
            .pending_error = pending_error(),
            .at_rounding = is_rounding(peak, stuck_ ? 0 : left),
            .stuck = stuck_};
  }

  [[nodiscard]] double pending_error() const {
    if (!network_ || !(loading_->any_held || loading_->has_background)) return 0;
    return change(system_->with_pending_loads(now_.outcome), now_.outcome);
  }

  [[nodiscard]] double change(const Outcome& rough, const Outcome& better) const {
    return std::max(difference(*geometry_, *loading_, rough, better),
                    goal_.drag_only ? drag_difference(rough, better) : 0);
  }

  [[nodiscard]] double speed() const {
    return std::max(speed_scale(*geometry_, *loading_, now_.outcome), loading_->imposed_speed);
  }

  [[nodiscard]] double reduction_for(double usual) const {
    return setup_->options.network == Network::off ? schedule::unaided_reduction : usual;
  }

  [[nodiscard]] double working_bytes(int level) const {
    return setup_->working_bytes(level) + (network_ ? network_->bytes() : 0);
  }

  [[nodiscard]] int most_iterations() const {
    return schedule::most_iterations(network_ != nullptr, goal_.tolerance);
  }
  [[nodiscard]] bool is_spent() const { return report_.iterations >= most_iterations(); }

  [[nodiscard]] bool can_climb() const {
    return level_ < highest_level && !is_spent() && budget_.allows(working_bytes(level_ + 1));
  }

  Solved finish(double estimate, bool converged) {
    const RowLayout& layout = *state_.modes.layout();
    const std::size_t disks = geometry_->size();
    Report report = report_;
    report.converged = converged;
    report.error_estimate = estimate;
    report.order = layout.widest() - 1;
    report.close_pairs = geometry_->close.frames.size();
    report.used_network = network_ != nullptr;
    report.solve_seconds = clock_.seconds() - report.setup_seconds;
    const auto held = std::count(loading_->held.begin(), loading_->held.end(), true);
    report.unknowns = layout.start(disks) - 10 * disks + 3 * held;
    return {std::move(state_), level_, now_.outcome, std::move(report)};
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

Solved climb(detail::Setup& setup, const Loading& loading, Experience& experience, Goal goal) {
  return Ladder(setup, loading, goal, std::move(experience.guess)).run(experience);
}

}  // namespace peanut
