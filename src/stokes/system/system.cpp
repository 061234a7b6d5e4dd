#include "stokes/system/system.hpp"

#include <limits>

#include "control/driver.hpp"
#include "peanut/errors.hpp"

namespace peanut::stokes {

Solved Scheme::solve(System& system, WarmStart& warm) const {
  return system.finish(climb(system, warm));
}

System::System(const Setup& setup, const Loading& loading, Goal goal, Unknowns guess,
               std::shared_ptr<const LubricationNetwork> network)
    : setup_(&setup),
      loading_(&loading),
      goal_(goal),
      state_(setup),
      network_(network ? std::move(network) : chosen_network()),
      judge_(network_ || !is_bound() ? network_ : network_if_it_fits()),
      constraints_(constraints_of(loading, network_.get())) {
  state_.unknowns = std::move(guess);
}

// Free disks far apart converge in a few iterations unaided.
bool System::has_slow_modes() const {
  return is_bound() || !setup_->close.frames.empty() || setup_->domain->annulus;
}

std::shared_ptr<const LubricationNetwork> System::network_if_it_fits() {
  const int level = checking_level(goal_.tolerance);
  const double bytes = MemoryBudget(memory_limit())
                           .network_bytes(setup_->working_bytes(level, loading_->widths(level)));
  auto network = setup_->network(loading_->held, loading_->bodies, bytes);
  report_.setup_seconds = clock_.seconds();
  return network;
}

std::shared_ptr<const LubricationNetwork> System::chosen_network() {
  const Network choice = setup_->options.network;
  if (choice == Network::off || (choice == Network::automatic && !has_slow_modes())) return {};
  if (auto network = network_if_it_fits()) return network;
  if (choice == Network::on || !loading_->bodies.empty())
    throw TooLargeError("the lubrication network does not fit in memory beside the solve");
  report_.notes.emplace_back(
      "The lubrication network does not fit in memory, so the solve took more iterations.");
  return {};
}

schedule::Start System::cold_start() const {
  if (!is_bound() && !setup_->crowded && setup_->size_ratio >= speed::unequal_below)
    return {lowest_level, peanut::speed::easy_start_reduction, Product::rough};
  // Lubrication magnifies what the lowest levels miss, so they would be wasted.
  const int level = lowest_level + (is_bound() && setup_->crowded ? 2 : 1);
  const bool blocks_flow = loading_->any_held && !setup_->domain->is_unbounded();
  return {std::min(level, checking_level(goal_.tolerance)), peanut::speed::hard_start_reduction,
          blocks_flow ? Product::firm : Product::fine};
}

LadderOptions System::ladder_options() const {
  return {.tolerance = goal_.tolerance,
          .particles = setup_->size(),
          .start = cold_start(),
          .has_network = network_ != nullptr,
          .has_slow_modes = has_slow_modes(),
          .field_counts = goal_.results == Goal::Results::all,
          .words = flow_words,
          .progress = setup_->options.progress};
}

double System::working_bytes(int level) const {
  return setup_->working_bytes(level, loading_->widths(level)) + (judge_ ? judge_->bytes() : 0);
}

void System::enter(int level) {
  const Stopwatch clock;
  const bool is_first = std::exchange(level_, level) == 0;
  linear_.reset();
  linear_ = std::make_unique<LinearSystem>(
      LinearSystem::Parts{setup_, loading_, &constraints_, network_.get()}, level,
      loading_->widths(level));
  report_.setup_seconds += clock.seconds();
  if (is_first) linear_->start(state_);
  linear_->adopt(state_);
}

// Most of the error of the loads is in stiff gaps, where the network knows it from the residual. A
// contact shares its load with such a gap.
Outcome System::measure(Product product) {
  Outcome outcome = linear_->measure(state_, product);
  defect_ = 0;
  if (has_contacts()) return linear_->with_defect_loads(std::move(outcome), network_.get());
  if (!corrects_defect() || product != Product::exact) return outcome;
  Outcome better = linear_->with_defect_loads(outcome, network_.get());
  defect_ = change(outcome, better);
  return better;
}

double System::change(const Outcome& rough, const Outcome& better) const {
  if (goal_.results == Goal::Results::motions)
    return motion_difference(*setup_, rough, better, scale(better));
  return std::max(difference(*loading_, rough, better),
                  goal_.results == Goal::Results::drag ? drag_difference(rough, better) : 0);
}

double System::scale(const Outcome& outcome) const {
  const bool is_lone = goal_.results == Goal::Results::motions && loading_->lone_speed > 0;
  return is_lone ? loading_->lone_speed : speed_scale(*loading_, outcome);
}

void System::add_unseen_errors(const Outcome& outcome, Evidence& evidence) const {
  evidence.defect_error = defect_error(outcome);
  if (!setup_->close.frames.empty())
    evidence.level_error =
        std::exp(-precision_of(Product::exact, level_).decay) * accuracy::pair_error_share;
  evidence.floor = rounding_floor(outcome);
  add_data_error(state_.unknowns.layout(), outcome, evidence);
}

void System::add_data_error(const RowLayout& layout, const Outcome& outcome,
                            Evidence& evidence) const {
  const auto [speed, disk] = loading_->remainder(layout);
  evidence.data_error = speed == 0 ? 0 : speed / scale(outcome);
  evidence.data_particle = setup_->tree().original(disk);
}

// Whether the stiffest gap could magnify rounding to a share of the tolerance that matters.
bool System::is_sensitive() const {
  return setup_->stiffest * accuracy::closed_form_noise >
         accuracy::sensitive_share * goal_.tolerance;
}

bool System::loads_may_hide() const {
  return goal_.results != Goal::Results::motions &&
         (is_bound() || loading_->has_background || is_sensitive());
}

// Stiffer gaps may have a leak, and the network then knows too little of their loads.
bool System::corrects_defect() const {
  return network_ && loads_may_hide() && setup_->stiffest <= accuracy::safe_stiffness;
}

double System::defect_error(const Outcome& outcome) const {
  if (corrects_defect()) return accuracy::defect_share * defect_;
  if (has_contacts() || !judge_ || !loads_may_hide()) return 0;
  return change(linear_->with_defect_loads(outcome, judge_.get()), outcome);
}

// The disks of a body can bear loads that dwarf its own.
double System::body_rounding(const Outcome& outcome) const {
  double largest = 0;
  for (const RigidBodies::Members& body : loading_->bodies.members()) {
    for (const RigidBodies::Member& member : body)
      largest = std::max(largest, length(outcome.loads[member.disk].linear));
  }
  constexpr double kept = accuracy::body_noise * std::numeric_limits<double>::epsilon();
  return largest == 0 ? 0 : kept * largest / (4 * pi * scale(outcome));
}

// Without what only carries the disks along, which adds no rounding.
double System::disturbance_scale(Outcome outcome) const {
  if (loading_->lone_speed == 0) return 0;
  for (std::size_t disk = 0; disk < outcome.motions.size(); ++disk)
    outcome.motions[disk] += loading_->idle(disk);
  return scale(outcome);
}

double System::rounding_floor(const Outcome& outcome) const {
  const bool has_functions = loading_->has_functions();
  constexpr double shape_noise = accuracy::shape_noise * std::numeric_limits<double>::epsilon();
  double floor = std::max({setup_->gap_rounding, body_rounding(outcome),
                           has_functions ? shape_noise / setup_->narrowest : 0});
  if (!network_ || !(is_sensitive() || has_functions)) return floor;
  // What functions lose to rounding or leave unresolved counts alike.
  const double noise =
      std::max({accuracy::closed_form_noise * disturbance_scale(outcome), loading_->sampling_noise,
                loading_->remainder(state_.unknowns.layout()).speed});
  const double bias =
      setup_->stiffest > accuracy::safe_stiffness && loading_->blows() ? accuracy::blowing_bias : 1;
  for (int seed = 1; seed <= (has_functions ? accuracy::noise_draws : 1); ++seed)
    floor = std::max(floor, bias * change(linear_->with_noise(outcome, noise, seed), outcome));
  return floor;
}

Report System::report() const {
  const RowLayout& layout = state_.unknowns.layout();
  Report report = report_;
  report.order = layout.widest() - 1;
  report.close_pairs = setup_->close.frames.size();
  report.unknowns =
      layout.size() - 10 * layout.count() + 3 * std::ranges::count(loading_->held, true);
  report.used_network = network_ != nullptr;
  report.solve_seconds = clock_.seconds() - report.setup_seconds;
  return report;
}

Solved System::finish(Climb<Outcome> climb) {
  if (has_contacts() || (network_ && goal_.results == Goal::Results::motions))
    linear_->add_defect_motions(climb.outcome);
  return {std::move(climb), std::move(state_)};
}

void System::resume(const State& state) {
  state_ = State(*setup_);
  state_.unknowns = state.unknowns.resized(state.unknowns.shape());
  state_.strengths.add(state.strengths);
}

}  // namespace peanut::stokes
