#include "solver/ladder.hpp"

#include <algorithm>
#include <limits>

#include "numerics/memory.hpp"
#include "peanut/errors.hpp"

namespace peanut {
namespace {

constexpr int highest_rank = 13;
constexpr int most_iterations = 10000;
constexpr int shortest_cycle = 5;
constexpr int longest_cycle = 1000;
constexpr double unknown = std::numeric_limits<double>::infinity();

// Reductions of the residual that match what each order can resolve.
constexpr double first_reduction = 1e-3;
constexpr double first_held_reduction = 3e-3;
constexpr double step_reduction = 0.02;
constexpr double check_reduction = 0.1;

/// One level's solve.
struct Rung {
  Resolution resolution;
  Outcome outcome;
  double start_residual = 0;
  double end_residual = 0;
  /// The expected boundary residual, over the largest speed.
  double boundary_error = 0;
  /// The error of the loads that the residual still calls for.
  double pending_error = 0;
  /// The share of the error of the rung below that the iteration has left.
  double left = 0;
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
    const bool warm = experience_->rank > 0;
    Rung rung =
        solve(resolution(warm ? experience_->rank : coldest_rank()),
              loading_->any_held ? first_held_reduction : first_reduction, experience_->residual);
    if (warm && !experience_->confirm) return finish(std::move(rung), 0, true);

    double last_change = unknown;
    double estimate = unknown;
    for (int stalls = 0; stalls < 2 && can_climb(rung.resolution.rank + 1);) {
      Rung next =
          solve(resolution(rung.resolution.rank + 1), warm ? check_reduction : step_reduction, 0);
      if (!rung.measured || !next.measured) {
        rung = std::move(next);
        continue;
      }
      const double change = difference(*geometry_, *loading_, rung.outcome, next.outcome);
      estimate =
          std::max(change * remaining_share(rung, next, change / last_change), next.pending_error);
      if (estimate <= tolerance_ && next.boundary_error <= std::max(tolerance_, 1e-7)) {
        const Rung& enough = change <= tolerance_ ? rung : next;
        experience_->rank = enough.resolution.rank;
        experience_->residual = enough.end_residual;
        return finish(std::move(next), estimate, true);
      }
      if (estimate <= tolerance_) estimate = next.boundary_error;
      const bool gaining =
          change < 0.6 * last_change || next.start_residual < 0.3 * rung.start_residual;
      stalls = gaining ? 0 : stalls + 1;
      last_change = change;
      rung = std::move(next);
    }
    return finish(std::move(rung), estimate, false);
  }

 private:
  [[nodiscard]] Resolution resolution(int rank) const { return {rank, geometry_->probe_radius}; }

  /// A bound on the upper rung's error, over the change from the lower one. It is below one only
  /// while the orders are seen to converge fast, which near rounding they cease to do.
  [[nodiscard]] double remaining_share(const Rung& lower, const Rung& upper,
                                       double change_ratio) const {
    constexpr double safety = 4;
    const double unfound = upper.left / std::max(1e-3, 1 - upper.left);
    const bool has_trend = network_ && tolerance_ >= 1e-6 && experience_->rank == 0 &&
                           lower.resolution.rank > coldest_rank();
    const double trend =
        has_trend ? std::max(change_ratio, upper.start_residual / lower.start_residual) : 1;
    return std::max({0.5, std::min(1.0, safety * trend), safety * unfound});
  }

  /// Lubrication magnifies what the lowest order misses on held disks, so it would be wasted.
  [[nodiscard]] int coldest_rank() const {
    return Resolution::lowest_rank + (loading_->any_held ? 1 : 0);
  }

  [[nodiscard]] double working_bytes(int width) const {
    return detail::working_bytes(geometry_->size(), geometry_->close.frames.size(), width) +
           (network_ ? network_->bytes() : 0);
  }

  [[nodiscard]] bool can_climb(int rank) const {
    const int width = resolution(rank).width;
    return rank <= highest_rank && width <= max_width && report_.iterations < most_iterations &&
           working_bytes(width) < 0.85 * memory_limit();
  }

  void choose_network() {
    const Network choice = setup_->options.network;
    // Free disks far apart converge in a few iterations unaided.
    const bool pays = loading_->any_held || !geometry_->close.frames.empty();
    if (choice == Network::off || (choice == Network::automatic && !pays)) return;
    const Stopwatch clock;
    const double room = (choice == Network::on ? 0.85 : 0.75) * memory_limit() -
                        working_bytes(resolution(Resolution::checking_rank(tolerance_)).width);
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
    Resolution fixed = resolution(Resolution::checking_rank(tolerance_));
    if (expert.coarse_sources > 0) {
      fixed = resolution(Resolution::lowest_rank);
      const int width = round_up(expert.coarse_sources / 2, lane_block);
      while (fixed.width < width) fixed = resolution(fixed.rank + 1);
    }
    Rung rung =
        solve(fixed, expert.gmres_tolerance > 0 ? expert.gmres_tolerance : 0.01 * tolerance_, 0,
              Pace::fixed);
    Solved solved = finish(Rung(rung), unknown, false);
    if (!can_climb(fixed.rank + 1)) return solved;
    state_ = State(*geometry_);
    state_.modes = resized_modes(solved.state.modes, fixed.width);
    state_.strengths.add(solved.state.strengths);
    const Rung check = solve(resolution(fixed.rank + 1), step_reduction, 0, Pace::checking);
    solved.report.error_estimate = std::max(
        difference(*geometry_, *loading_, rung.outcome, check.outcome), check.pending_error);
    solved.report.converged = solved.report.error_estimate <= tolerance_;
    return solved;
  }

  [[nodiscard]] GmresOptions cycle_options(const Stage& stage, int width, double reduction) const {
    const bool single = reduction > 3e-5;
    const double spare = 0.75 * memory_limit() - working_bytes(width);
    const double vectors = spare / static_cast<double>(stage.vector_bytes()) * (single ? 2 : 1);
    const double digits = 1 - std::log10(tolerance_);
    return {reduction, static_cast<int>(std::clamp<double>(vectors, shortest_cycle, longest_cycle)),
            single, [this, digits](int /*iteration*/, double reached) {
              setup_->report("solve", std::min(0.99, -std::log10(reduced_ * reached) / digits));
              return true;
            }};
  }

  /// The error follows the residual. So go a little further if that lets the next rung be the
  /// check, and less far if this one is.
  [[nodiscard]] double foreseen_reduction(double error) const {
    const double enough = 0.3 * tolerance_ / error;
    return enough > step_reduction / 5 ? std::min(enough, check_reduction) : step_reduction;
  }

  /// Iterates until the residual has fallen by `reduction`, or to `target` if that is not zero.
  Rung solve(const Resolution& resolution, double reduction, double target,
             Pace pace = Pace::adaptive) {
    const Stopwatch clock;
    Stage stage(*setup_, *loading_, resolution, network_.get());
    const double setup_seconds = clock.seconds();
    if (report_.iterations == 0) stage.start(state_);
    stage.adopt(state_);
    Rung rung{resolution, stage.measure(state_)};
    ++report_.iterations;
    const double start_peak = stage.residual_peak();
    rung.start_residual = rung.end_residual = stage.residual_norm();
    const double expected = expected_error(rung);
    const bool adaptive = network_ && pace == Pace::adaptive;
    if (adaptive && std::isfinite(expected)) reduction = foreseen_reduction(expected);
    // Without the network, slow modes hide behind a modest fall of the residual.
    if (setup_->options.network == Network::off && pace != Pace::fixed) reduction = first_reduction;
    const bool far_from_done = std::min(expected, 1.0) * reduction > 8 * tolerance_;
    iterate(stage, rung, target > 0 ? target : reduction * rung.start_residual, pace,
            far_from_done && adaptive && experience_->rank == 0 && can_climb(resolution.rank + 1));
    report_.setup_seconds += setup_seconds;
    if (rung.measured) assess(stage, rung, start_peak);
    report_.solve_seconds += clock.seconds() - setup_seconds;
    return rung;
  }

  /// The error at the start of a rung, from what the rung before changed for its residual.
  double expected_error(const Rung& rung) {
    double error = unknown;
    if (last_start_residual_ > 0) {
      error = difference(*geometry_, *loading_, last_start_, rung.outcome) * rung.start_residual /
              last_start_residual_;
    }
    last_start_ = rung.outcome;
    last_start_residual_ = rung.start_residual;
    return error;
  }

  void iterate(Stage& stage, Rung& rung, double target, Pace pace, bool may_skip_measuring) {
    // Slow modes magnify the error of a rough product, and only the network removes them.
    Product product = network_ && pace != Pace::fixed ? Product::rough : Product::exact;
    for (double before = unknown; rung.end_residual > 1.5 * target &&
                                  rung.end_residual < 0.9 * before &&
                                  report_.iterations < most_iterations;) {
      before = rung.end_residual;
      const double wanted = std::max(target / before, pace == Pace::fixed ? 0 : 1e-4);
      const GmresResult cycle =
          stage.improve(state_, product, cycle_options(stage, rung.resolution.width, wanted));
      report_.iterations += cycle.iterations;
      reduced_ *= std::max(cycle.reduction, 1e-16);
      rung.measured = !(may_skip_measuring && cycle.reduction * before <= target);
      if (!rung.measured) return;
      rung.outcome = stage.measure(state_);
      rung.end_residual = stage.residual_norm();
      ++report_.iterations;
      if (product == Product::rough && rung.end_residual > 4 * cycle.reduction * before) {
        product = Product::exact;  // the rough one has proved too rough here
        before = unknown;
      }
    }
  }

  void assess(Stage& stage, Rung& rung, double start_peak) const {
    const double speed =
        std::max(speed_scale(*geometry_, *loading_, rung.outcome), loading_->imposed_speed);
    // What this order misses is a fraction of what it found the one below to miss.
    const double peak = stage.residual_peak() + 0.15 * start_peak;
    rung.boundary_error = peak == 0 ? 0 : peak / speed;
    // A residual at the level of rounding cannot fall, and leaves nothing to find.
    const bool exhausted = !(start_peak > 1e-13 * std::max(speed, loading_->lone_speed));
    rung.left = exhausted ? 0 : rung.end_residual / rung.start_residual;
    if (network_ && (loading_->any_held || loading_->has_background)) {
      rung.pending_error =
          difference(*geometry_, *loading_, stage.with_pending_loads(rung.outcome), rung.outcome);
    }
  }

  Solved finish(Rung rung, double estimate, bool converged) {
    const int width = rung.resolution.width;
    Report report = report_;
    report.converged = converged;
    report.error_estimate = estimate;
    report.order = width - 1;
    report.close_pairs = geometry_->close.frames.size();
    report.used_network = network_ != nullptr;
    const auto held = std::count(loading_->held.begin(), loading_->held.end(), true);
    report.unknowns = std::size_t{geometry_->size()} * (4 * width - 10) + 3 * held;
    return {std::move(state_), rung.resolution, std::move(rung.outcome), std::move(report)};
  }

  detail::Setup* setup_;
  const Geometry* geometry_;
  const Loading* loading_;
  Experience* experience_;
  double tolerance_;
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
