#include "stokes/system/climb.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "control/ladder.hpp"
#include "peanut/errors.hpp"

namespace peanut {
namespace {

// The rounding of a boundary velocity that is known in closed form, over the largest speed.
constexpr double closed_form_noise = 5e-16;

/// A flow on its way up the ladder.
class Climber {
 public:
  using Outcome = peanut::Outcome;

  Climber(detail::Setup& setup, const Loading& loading, Goal goal, ModeRows guess,
          std::shared_ptr<const ContactNetwork> network)
      : setup_(&setup),
        geometry_(&setup.geometry),
        loading_(&loading),
        goal_(goal),
        state_(setup.geometry),
        network_(network ? std::move(network) : chosen_network()),
        judge_(network_ || !is_bound() ? network_ : network_if_it_fits()),
        ladder_(*this, {goal.tolerance, geometry_->size(), network_ != nullptr, has_slow_modes(),
                        flow_counts(), setup.options.progress}) {
    state_.modes = std::move(guess);
  }

  Solved run(Experience& experience) {
    const Expert& expert = setup_->options.expert;
    if (expert.coarse_sources > 0 || expert.gmres_tolerance > 0) return run_fixed();
    const schedule::Start start =
        schedule::start_of({is_bound(), geometry_->crowded, geometry_->probe_radius,
                            loading_->any_held && (setup_->options.box || geometry_->has_walls())},
                           goal_.tolerance);
    if (experience.level == 0) {
      ladder_.begin(start);
      return confirm(experience);
    }
    const bool reached = ladder_.repeat(start.product, experience.level, experience.residual);
    Solved solved = experience.confirm ? confirm(experience) : finish();
    solved.as_experienced = reached;
    return solved;
  }

  void enter(int level) {
    const Stopwatch clock;
    const bool is_first = !system_;
    system_.reset();
    system_ = std::make_unique<LinearSystem>(*setup_, *loading_, level, network_.get(),
                                             loading_->widths(level));
    report_.setup_seconds += clock.seconds();
    if (is_first) system_->start(state_);
    system_->adopt(state_);
  }
  /// Most of the error of the loads is in stiff gaps, where the network knows it from the residual.
  /// A touch shares its load with such a gap.
  Outcome measure(Product product) {
    Outcome outcome = system_->measure(state_, product);
    anticipated_ = 0;
    if (has_touches()) return system_->with_pending_loads(std::move(outcome), network_.get());
    if (!anticipates() || product != Product::exact) return outcome;
    Outcome better = system_->with_pending_loads(outcome, network_.get());
    anticipated_ = change(outcome, better);
    return better;
  }
  [[nodiscard]] double anticipated() const { return anticipated_; }
  GmresResult improve(Approximation approximation, GmresOptions options) {
    return system_->improve(state_, approximation, std::move(options));
  }
  [[nodiscard]] const LinearSystem& system() const { return *system_; }

  [[nodiscard]] double change(const Outcome& rough, const Outcome& better) const {
    if (goal_.results == Goal::Results::motions)
      return motion_difference(*geometry_, rough, better, scale(better));
    return std::max(difference(*geometry_, *loading_, rough, better),
                    goal_.results == Goal::Results::drag ? drag_difference(rough, better) : 0);
  }

  [[nodiscard]] double lone_scale() const { return loading_->lone_speed; }
  [[nodiscard]] double scale(const Outcome& outcome) const {
    if (goal_.results == Goal::Results::motions && loading_->lone_speed > 0)
      return loading_->lone_speed;
    return std::max(speed_scale(*geometry_, *loading_, outcome), loading_->imposed_speed);
  }

  void add_doubts(const Outcome& outcome, Evidence& evidence) const {
    evidence.pending_error = pending_error(outcome);
    evidence.level_error = pair_error();
    evidence.data_error = data_error(*state_.modes.layout());
    evidence.floor = rounding_floor(outcome);
  }

  [[nodiscard]] double working_bytes(int level) const {
    return setup_->working_bytes(level, loading_->widths(level)) + (judge_ ? judge_->bytes() : 0);
  }

 private:
  Solved confirm(Experience& experience) {
    const bool cold = experience.level == 0;
    ErrorEstimate estimate(goal_.tolerance, network_ && cold);
    const Limit limit = ladder_.confirm(estimate, cold);
    if (estimate.value() <= goal_.tolerance) {
      // Later solves of a run meet harder arrangements too.
      const double margin = goal_.results == Goal::Results::motions ? 0.3 : 1;
      const bool lower_suffices = estimate.evidence().change <= margin * goal_.tolerance;
      experience.level = ladder_.level() - (lower_suffices ? 1 : 0);
      const double residual = (lower_suffices ? ladder_.entry() : ladder_.now()).residual;
      experience.residual =
          schedule::warm_residual(residual == 0 ? 0 : residual / ladder_.scale(), goal_.tolerance);
    }
    Solved solved = finish();
    conclude(estimate, limit, *solved.state.modes.layout(), solved.report);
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
    ladder_.solve_at(
        level, expert.gmres_tolerance > 0 ? expert.gmres_tolerance : 0.01 * goal_.tolerance, true);
    Solved solved = finish();
    ErrorEstimate estimate(goal_.tolerance, false);
    const RowLayout& layout = *solved.state.modes.layout();
    if (ladder_.limit() == Limit::memory) {
      conclude(estimate, Limit::memory, layout, solved.report);
      return solved;
    }
    state_ = State(*geometry_);
    state_.modes = resized_modes(solved.state.modes, solved.state.modes.layout());
    state_.strengths.add(solved.state.strengths);
    ladder_.iterations = 1;  // the check has a budget of its own
    ladder_.solve_at(level + 1, schedule::step_reduction, false);
    // The result is the lower level's, so the whole change counts, and what is still left.
    Evidence found = ladder_.evidence(
        ladder_.entry(), change(solved.outcome, ladder_.now().outcome) * (1 + unresolved_share));
    found.boundary_error = flow_counts() ? ladder_.entry().peak : 0;
    found.data_error = data_error(layout);
    estimate.judge(found);
    conclude(estimate, Limit::fixed_order, layout, solved.report);
    return solved;
  }

  [[nodiscard]] bool is_bound() const { return loading_->any_held || !loading_->joints.empty(); }
  [[nodiscard]] bool flow_counts() const { return goal_.results == Goal::Results::all; }
  [[nodiscard]] bool has_touches() const { return network_ && !network_->touches().empty(); }

  /// Free disks far apart converge in a few iterations unaided.
  [[nodiscard]] bool has_slow_modes() const {
    return is_bound() || !geometry_->close.frames.empty() || geometry_->annulus;
  }

  std::shared_ptr<const ContactNetwork> network_if_it_fits() {
    const int level = checking_level(goal_.tolerance);
    const double room = MemoryBudget(memory_limit())
                            .network_room(setup_->working_bytes(level, loading_->widths(level)));
    auto network = setup_->network(loading_->held, loading_->joints, room);
    report_.setup_seconds = clock_.seconds();
    return network;
  }

  std::shared_ptr<const ContactNetwork> chosen_network() {
    const Network choice = setup_->options.network;
    if (choice == Network::off || (choice == Network::automatic && !has_slow_modes())) return {};
    if (auto network = network_if_it_fits()) return network;
    if (choice == Network::on || !loading_->joints.empty())
      throw TooLargeError("the contact network does not fit in memory beside the solve");
    report_.notes.emplace_back(
        "The contact network does not fit in memory, so the solve took more iterations.");
    return {};
  }

  /// Whether the stiffest gap could magnify rounding to a share of the tolerance that matters.
  [[nodiscard]] bool is_sensitive() const {
    return geometry_->stiffest * closed_form_noise > 0.1 * goal_.tolerance;
  }

  [[nodiscard]] bool loads_may_hide() const {
    return goal_.results != Goal::Results::motions &&
           (is_bound() || loading_->has_background || is_sensitive());
  }

  /// Stiffer gaps may have a leak, and the network then knows too little of their loads.
  [[nodiscard]] bool anticipates() const {
    return network_ && loads_may_hide() && geometry_->stiffest <= safe_stiffness;
  }

  /// A body's joints can bear loads that dwarf its own. Their sum is exact, but the rounding of
  /// their arms leaves a torque that no residual shows, well below one rounding of the largest.
  [[nodiscard]] double joint_rounding(const Outcome& outcome) const {
    double largest = 0;
    for (const Joints::Members& body : loading_->joints.bodies()) {
      for (const Joints::Member& member : body)
        largest = std::max(largest, length(outcome.loads[member.disk].linear));
    }
    constexpr double kept = 0.01 * std::numeric_limits<double>::epsilon();
    return largest == 0 ? 0 : kept * largest / (4 * pi * scale(outcome));
  }

  /// Without what only carries the disks along, which adds no rounding.
  [[nodiscard]] double disturbance_scale(Outcome outcome) const {
    if (loading_->lone_speed == 0) return 0;
    for (std::size_t disk = 0; disk < outcome.motions.size(); ++disk)
      outcome.motions[disk] += loading_->idle(disk);
    return scale(outcome);
  }

  [[nodiscard]] double rounding_floor(const Outcome& outcome) const {
    // A function may blow through a gap, with flows that cancel there. Measured against exact
    // flows, the rounding of a pair's shape then leaves up to this share, alike at every level.
    constexpr double shape_noise = 3.5 * std::numeric_limits<double>::epsilon();
    const double of_shapes =
        std::max({geometry_->gap_rounding, joint_rounding(outcome),
                  loading_->has_functions() ? shape_noise / geometry_->narrowest : 0});
    if (!network_ || !(is_sensitive() || loading_->has_functions())) return of_shapes;
    // What functions lose to rounding or leave unresolved counts alike.
    const double noise =
        std::max({closed_form_noise * disturbance_scale(outcome), loading_->sampling_noise,
                  loading_->remainder(*state_.modes.layout()).speed});
    // A pocket answers to one sum of the noise, which one draw can leave far too small.
    const int draws = loading_->has_functions() ? 3 : 1;
    // High modes that blow through the stiffest gaps round alike at every level. That left 90 times
    // the response in plain seed 1099, the worst of 300 exact flows.
    const double bias = geometry_->stiffest > safe_stiffness && loading_->blows() ? 100 : 1;
    double floor = of_shapes;
    for (int seed = 1; seed <= draws; ++seed)
      floor = std::max(floor, bias * change(system_->with_noise(outcome, noise, seed), outcome));
    return floor;
  }

  [[nodiscard]] double data_error(const RowLayout& layout) const {
    const double remainder = loading_->remainder(layout).speed;
    return remainder == 0 ? 0 : remainder / ladder_.scale();
  }

  [[nodiscard]] double pending_error(const Outcome& outcome) const {
    // The flow's pressure lacks what is anticipated, so that must be small too.
    if (anticipates()) return 0.3 * anticipated_;
    if (has_touches() || !judge_ || !loads_may_hide()) return 0;
    return change(system_->with_pending_loads(outcome, judge_.get()), outcome);
  }

  /// A pair's terms come in blocks, so two levels can have the same, and no change between them.
  [[nodiscard]] double pair_error() const {
    if (geometry_->close.frames.empty() || setup_->options.expert.coarse_sources > 0) return 0;
    return std::exp(-precision_of(Product::exact, ladder_.level()).decay) / 2;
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
    report.iterations = ladder_.iterations;
    report.error_estimate = unknown_error;
    report.order = layout.widest() - 1;
    report.close_pairs = geometry_->close.frames.size();
    report.used_network = network_ != nullptr;
    report.solve_seconds = clock_.seconds() - report.setup_seconds;
    const auto held = std::count(loading_->held.begin(), loading_->held.end(), true);
    report.unknowns = layout.start(disks) - 10 * disks + 3 * held;
    Outcome outcome = ladder_.now().outcome;
    if (has_touches() || (network_ && goal_.results == Goal::Results::motions))
      system_->add_pending_motions(outcome);
    return {std::move(state_), ladder_.level(), std::move(outcome), std::move(report)};
  }

  Stopwatch clock_;
  detail::Setup* setup_;
  const Geometry* geometry_;
  const Loading* loading_;
  Goal goal_;
  State state_;
  Report report_;
  double anticipated_ = 0;
  std::shared_ptr<const ContactNetwork> network_;
  /// Finds the loads that a residual hides among held disks, even if it may not aid the iteration.
  std::shared_ptr<const ContactNetwork> judge_;
  std::unique_ptr<LinearSystem> system_;
  Ladder<Climber> ladder_;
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
  return Climber(setup, loading, goal, std::move(experience.guess), std::move(network))
      .run(experience);
}

}  // namespace peanut
