#include "stokes/system/ladder.hpp"

#include <algorithm>

#include "control/error_estimate.hpp"
#include "control/memory_budget.hpp"
#include "control/schedule.hpp"
#include "numerics/memory.hpp"
#include "peanut/errors.hpp"

namespace peanut {
namespace {

/// One level's solve.
struct Attempt : Evidence {
  Orders orders;
  Outcome outcome;
  /// False if it was plainly not the last but one, and its result was not worth a product.
  bool measured = true;
};

enum class Pace {
  /// Rough products, and reductions chosen from the error so far.
  adaptive,
  /// The paper's way: one cycle of exact products.
  fixed,
  /// Measures the error of a fixed solve.
  checking,
};

class Ladder {
 public:
  Ladder(detail::Setup& setup, const Loading& loading, Experience& experience)
      : setup_(&setup),
        geometry_(&setup.geometry),
        loading_(&loading),
        experience_(&experience),
        tolerance_(setup.options.tolerance),
        state_(setup.geometry) {
    state_.modes = std::move(experience.guess);
  }

  Solved run() {
    choose_network();
    const Expert& expert = setup_->options.expert;
    if (expert.coarse_sources > 0 || expert.gmres_tolerance > 0) return run_fixed();
    const bool warm = experience_->level > 0;
    const int first_level = schedule::first_level(loading_->any_held);
    Attempt lower = solve(orders(warm ? experience_->level : first_level),
                          schedule::first_reduction(loading_->any_held), experience_->residual);
    if (warm && !experience_->confirm) return finish(std::move(lower), 0, true);

    ErrorEstimate estimate(tolerance_);
    Verdict verdict = Verdict::climb;
    while (verdict == Verdict::climb && can_climb(lower.orders.level + 1)) {
      Attempt upper = solve(orders(lower.orders.level + 1),
                            warm ? schedule::check_reduction : schedule::step_reduction, 0);
      if (lower.measured && upper.measured) {
        const double change = difference(*geometry_, *loading_, lower.outcome, upper.outcome);
        verdict = estimate.judge(lower, upper, change,
                                 network_ && !warm && lower.orders.level > first_level);
        if (verdict == Verdict::met) {
          const Attempt& enough = change <= tolerance_ ? lower : upper;
          experience_->level = enough.orders.level;
          experience_->residual = enough.end_residual;
        }
      }
      lower = std::move(upper);
    }
    return finish(std::move(lower), estimate.value(), verdict == Verdict::met);
  }

 private:
  [[nodiscard]] Orders orders(int level) const { return {level, geometry_->probe_radius}; }

  [[nodiscard]] double working_bytes(int width) const {
    return peanut::working_bytes(geometry_->size(), geometry_->close.frames.size(), width) +
           (network_ ? network_->bytes() : 0);
  }

  [[nodiscard]] bool can_climb(int level) const {
    const int width = orders(level).width;
    return level <= Orders::highest_level && width <= max_width &&
           report_.iterations < schedule::most_iterations && budget_.allows(working_bytes(width));
  }

  void choose_network() {
    const Network choice = setup_->options.network;
    // Free disks far apart converge in a few iterations unaided.
    const bool pays = loading_->any_held || !geometry_->close.frames.empty();
    if (choice == Network::off || (choice == Network::automatic && !pays)) return;
    const Stopwatch clock;
    const double room = budget_.network_room(
        working_bytes(orders(Orders::checking_level(tolerance_)).width), choice == Network::on);
    network_ = setup_->network(loading_->held, room);
    report_.setup_seconds += clock.seconds();
    if (network_) return;
    if (choice == Network::on)
      throw TooLargeError("the contact network does not fit in memory beside the solve");
    report_.notes.emplace_back(
        "The contact network does not fit in memory, so the solve took more iterations.");
  }

  /// The paper's way: one order and one GMRES tolerance. A higher order only measures the error.
  Solved run_fixed() {
    const Expert& expert = setup_->options.expert;
    Orders fixed = orders(Orders::checking_level(tolerance_));
    if (expert.coarse_sources > 0) {
      fixed = orders(Orders::lowest_level);
      const int width = round_up(expert.coarse_sources / 2, lane_block);
      while (fixed.width < width) fixed = orders(fixed.level + 1);
    }
    Attempt attempt =
        solve(fixed, expert.gmres_tolerance > 0 ? expert.gmres_tolerance : 0.01 * tolerance_, 0,
              Pace::fixed);
    Solved solved = finish(Attempt(attempt), unknown_error, false);
    if (!can_climb(fixed.level + 1)) return solved;
    state_ = State(*geometry_);
    state_.modes = resized_modes(solved.state.modes, fixed.width);
    state_.strengths.add(solved.state.strengths);
    const Attempt check =
        solve(orders(fixed.level + 1), schedule::step_reduction, 0, Pace::checking);
    solved.report.error_estimate = std::max(
        difference(*geometry_, *loading_, attempt.outcome, check.outcome), check.pending_error);
    solved.report.converged = solved.report.error_estimate <= tolerance_;
    return solved;
  }

  [[nodiscard]] GmresOptions cycle_options(const LinearSystem& system, int width,
                                           double reduction) const {
    const bool single = schedule::single_precision_suffices(reduction);
    const double vector_bytes = static_cast<double>(system.vector_bytes()) / (single ? 2 : 1);
    const double digits = 1 - std::log10(tolerance_);
    return {reduction, budget_.cycle_length(working_bytes(width), vector_bytes), single,
            [this, digits](int /*iteration*/, double reached) {
              setup_->report("solve", std::min(0.99, -std::log10(reduced_ * reached) / digits));
              return true;
            }};
  }

  /// Iterates until the residual has fallen by `reduction`, or to `target` if that is not zero.
  Attempt solve(const Orders& orders, double reduction, double target, Pace pace = Pace::adaptive) {
    const Stopwatch clock;
    LinearSystem system(*setup_, *loading_, orders, network_.get());
    const double setup_seconds = clock.seconds();
    if (report_.iterations == 0) system.start(state_);
    system.adopt(state_);
    Attempt attempt{{}, orders, system.measure(state_)};
    ++report_.iterations;
    const double start_peak = system.residual_peak();
    attempt.start_residual = attempt.end_residual = system.residual_norm();
    const double expected = expected_error(attempt);
    const bool adaptive = network_ && pace == Pace::adaptive;
    if (adaptive && std::isfinite(expected))
      reduction = schedule::foreseen_reduction(expected, tolerance_);
    if (setup_->options.network == Network::off && pace != Pace::fixed)
      reduction = schedule::unaided_reduction;
    const bool far_from_done = schedule::far_from_done(expected, reduction, tolerance_);
    iterate(system, attempt, target > 0 ? target : reduction * attempt.start_residual, pace,
            far_from_done && adaptive && experience_->level == 0 && can_climb(orders.level + 1));
    report_.setup_seconds += setup_seconds;
    if (attempt.measured) assess(system, attempt, start_peak);
    report_.solve_seconds += clock.seconds() - setup_seconds;
    return attempt;
  }

  /// The error at the start of a level, from what the one before changed for its residual.
  double expected_error(const Attempt& attempt) {
    double error = unknown_error;
    if (last_start_residual_ > 0) {
      error = difference(*geometry_, *loading_, last_start_, attempt.outcome) *
              attempt.start_residual / last_start_residual_;
    }
    last_start_ = attempt.outcome;
    last_start_residual_ = attempt.start_residual;
    return error;
  }

  void iterate(LinearSystem& system, Attempt& attempt, double target, Pace pace,
               bool may_skip_measuring) {
    // Slow modes magnify the error of a rough product, and only the network removes them.
    Product product = network_ && pace != Pace::fixed ? Product::rough : Product::exact;
    for (double before = unknown_error;
         schedule::wants_cycle(attempt.end_residual, before, target) &&
         report_.iterations < schedule::most_iterations;) {
      before = attempt.end_residual;
      const double wanted =
          std::max(target / before, pace == Pace::fixed ? 0 : schedule::deepest_rough_reduction);
      const GmresResult cycle =
          system.improve(state_, product, cycle_options(system, attempt.orders.width, wanted));
      report_.iterations += cycle.iterations;
      reduced_ *= std::max(cycle.reduction, 1e-16);
      attempt.measured = !(may_skip_measuring && cycle.reduction * before <= target);
      if (!attempt.measured) return;
      attempt.outcome = system.measure(state_);
      attempt.end_residual = system.residual_norm();
      ++report_.iterations;
      if (product == Product::rough &&
          schedule::proved_too_rough(attempt.end_residual, cycle.reduction * before)) {
        product = Product::exact;
        before = unknown_error;
      }
    }
  }

  void assess(LinearSystem& system, Attempt& attempt, double start_peak) const {
    const double speed =
        std::max(speed_scale(*geometry_, *loading_, attempt.outcome), loading_->imposed_speed);
    // What this order misses is a fraction of what it found the one below to miss.
    const double peak = system.residual_peak() + 0.15 * start_peak;
    attempt.boundary_error = peak == 0 ? 0 : peak / speed;
    // A residual at the basis of rounding cannot fall, and leaves nothing to find.
    const bool exhausted = !(start_peak > 1e-13 * std::max(speed, loading_->lone_speed));
    attempt.left = exhausted ? 0 : attempt.end_residual / attempt.start_residual;
    if (network_ && (loading_->any_held || loading_->has_background)) {
      attempt.pending_error = difference(
          *geometry_, *loading_, system.with_pending_loads(attempt.outcome), attempt.outcome);
    }
  }

  Solved finish(Attempt attempt, double estimate, bool converged) {
    const int width = attempt.orders.width;
    Report report = report_;
    report.converged = converged;
    report.error_estimate = estimate;
    report.order = width - 1;
    report.close_pairs = geometry_->close.frames.size();
    report.used_network = network_ != nullptr;
    const auto held = std::count(loading_->held.begin(), loading_->held.end(), true);
    report.unknowns = std::size_t{geometry_->size()} * (4 * width - 10) + 3 * held;
    return {std::move(state_), attempt.orders, std::move(attempt.outcome), std::move(report)};
  }

  detail::Setup* setup_;
  const Geometry* geometry_;
  const Loading* loading_;
  Experience* experience_;
  double tolerance_;
  MemoryBudget budget_{memory_limit()};
  State state_;
  std::shared_ptr<const ContactNetwork> network_;
  Report report_;
  double reduced_ = 1;
  Outcome last_start_;
  double last_start_residual_ = 0;
};

}  // namespace

Solved climb(detail::Setup& setup, const Loading& loading, Experience& experience) {
  return Ladder(setup, loading, experience).run();
}

}  // namespace peanut
