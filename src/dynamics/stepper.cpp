#include "dynamics/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "dynamics/projection.hpp"
#include "dynamics/tuning.hpp"
#include "peanut/errors.hpp"

namespace peanut::dynamics {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

std::vector<std::size_t> particles_of(const PairId& pair) {
  return {pair.particles[0], pair.particles[1]};
}

/// Takes the sentence for one particle, which is beside a wall or its own image, or that for two.
CollisionError collision(std::vector<std::size_t> particles, const char* one, const char* two,
                         const std::string& rest) {
  if (particles.front() == particles.back()) particles.resize(1);
  const std::string fault = fmt::format("{} {}", particles.size() == 1 ? one : two, rest);
  return CollisionError(DiskError(std::move(particles), fault));
}

/// Null, or a pair that is closer than the contact gap and has come closer since `before`.
const NearPair* intruder(const Configuration& around, const Coordinates& before) {
  for (std::size_t k = 0; k < around.pairs.size(); ++k) {
    const NearPair& pair = around.pairs[k];
    const double clearance = around.clearance(k, around.places);
    if (clearance < 0 && (!pair.is_fixed || clearance < around.clearance(k, before) - pair.band))
      return &pair;
  }
  return nullptr;
}

/// The pairs that are clearly below the contact gap, and can be widened.
std::vector<PairId> too_close(const Configuration& around) {
  std::vector<PairId> found;
  for (std::size_t k = 0; k < around.pairs.size(); ++k) {
    const NearPair& pair = around.pairs[k];
    if (!pair.is_fixed && around.clearance(k, around.places) < -pair.band) found.push_back(pair.id);
  }
  return found;
}

}  // namespace

Stepper::Stepper(Mobility& mobility, const Forces& forces, const RunSettings& settings,
                 Moment start, std::span<const double> history)
    : mobility_(&mobility),
      forces_(&forces),
      settings_(&settings),
      solver_(mobility, forces, settings),
      frame_(std::move(start)),
      state_(restored(history, frame_).value_or(RunState{})),
      instant_(solve_frame(frame_)),
      radius_(std::ranges::min(mobility.radii)) {
  if (has_state() && !has_rates(history, instant_.rates)) state_ = {};
}

RunFrame Stepper::take_frame() {
  unsolved_ = 0;
  return {&frame_,
          &instant_,
          std::exchange(steps_, 0),
          solver_.take_solves(),
          std::exchange(fault_, {}),
          too_close(around()).size(),
          has_state() ? state_.integrator.next_step : settings_->every,
          has_state() ? saved(state_, frame_, instant_.rates) : std::vector<double>()};
}

void Stepper::start_from_frame() {
  const double time = frame_.time;
  Coordinates places = frame_.places;
  require_motion(instant_, time);
  // Each widening may bring other pairs within reach.
  for (int round = 0;; ++round) {
    const std::vector<PairId> close = too_close(around());
    if (close.empty()) break;
    constexpr int most_rounds = 5;
    const auto fault = [&] {
      return collision(particles_of(close[0]), "is nearer to a wall", "are closer",
                       "than the contact gap, and there is no room to widen every gap to it");
    };
    if (round == most_rounds || !Projection(around(), {}).apply(places, *mobility_)) throw fault();
    try {
      adopt(solve_frame({time, places}), time);
    } catch (const GapError&) {
      throw fault();
    }
  }
  state_.integrator.places = std::move(places);
  begin(time);
}

void Stepper::begin(double time) {
  const double speed = around().lone_speed;
  const double step = speed > 0
                          ? speed::first_step * std::sqrt(settings_->tolerance) * radius_ / speed
                          : 1e-3 * settings_->every;
  state_.integrator.restart(time, instant_.rates, std::min(longest_step(), step));
  state_.surrogate = {{}, 0, Adams::highest_order};
  state_.contacts = instant_.contacts.history();
}

double Stepper::next_reversal() const {
  const auto next = std::ranges::upper_bound(settings_->reversals, state_.integrator.time());
  if (next == settings_->reversals.end()) return never;
  return *next;
}

double Stepper::longest_step() const {
  double fastest = 0;
  std::vector<double> first(mobility_->has_walls ? instant_.rates.dimensions.position : 0);
  std::vector<double> velocity;
  for (std::size_t i = 0; i < mobility_->held.size(); ++i) {
    if (!mobility_->held[i]) continue;
    velocity.assign(instant_.rates.position(i).begin(), instant_.rates.position(i).end());
    if (first.empty()) first = velocity;
    std::ranges::transform(velocity, first, velocity.begin(), std::minus());
    fastest = std::max(fastest, length_of(velocity));
  }
  return fastest > 0 ? accuracy::held_travel * radius_ / fastest : never;
}

bool Stepper::advance() {
  const double until = settings_->until;
  const double every = settings_->every;
  // Times within rounding of a frame count as that frame.
  const double rounding = 1e-6 * std::min(every, until);
  if (!(frame_.time < until - rounding)) return false;
  double time = (std::floor((frame_.time + rounding) / every) + 1) * every;
  if (time > until - rounding) time = until;

  if (!has_state()) start_from_frame();
  for (;;) {
    double end = std::min(state_.integrator.time() + state_.integrator.next_step, next_reversal());
    const std::optional<Impact> impact =
        first_impact(state_, around(), settings_->friction, end,
                     accuracy::passable_impact * settings_->tolerance * radius_);
    if (impact) end = impact->time;
    if (end <= time) {
      try_step(end, impact);
    } else if (try_frame(time)) {
      return true;
    }
  }
}

Instant Stepper::solve_frame(const Moment& moment) {
  if (!has_state()) return solver_.solve_frame(moment, {});
  const Coordinates rates = state_.integrator.rates_at(moment.time);
  return solver_.solve_frame(moment, {state_.contacts, &rates});
}

Instant Stepper::solve_step(const Moment& moment, const ContactGuess& guess) {
  if (state_.surrogate.is_due()) {
    Instant instant = solver_.solve_surrogate(moment, guess);
    instant.rates.add(state_.surrogate.offset);
    if (instant.fault.empty()) return instant;
  }
  const double speed = settings_->tolerance * radius_ / state_.integrator.next_step;
  // A model that replaces whole solves can be trusted with any change of the contacts.
  double leeway = speed;
  if (state_.surrogate.span > 0) leeway = never;
  return solver_.solve_step(moment, guess, speed / accuracy::rate_error_gain, leeway,
                            state_.calibration);
}

std::optional<Stepper::Trial> Stepper::predict(double time, Aim aim,
                                               std::span<const ContactHistory> arriving) {
  const Integrator& integrator = state_.integrator;
  const double step = time - integrator.time();
  // A step that ends at a reversal belongs to the time before it.
  Moment moment{time == next_reversal() ? std::nextafter(time, 0.0) : time,
                integrator.places_at(time)};
  if (const auto& rate = settings_->steady_shear_rate) moment.places.strain() = *rate * time;
  std::vector<ContactHistory> closed = state_.contacts;
  closed.insert(closed.end(), arriving.begin(), arriving.end());
  if (!Projection(around(), closed).apply(moment.places, *mobility_)) {
    if (step < 1e-9 * radius_ / around().lone_speed) jam(state_.contacts, integrator.time());
    shorten(0.4 * step);
    return {};
  }

  try {
    const Coordinates rates = integrator.rates_at(time);
    Instant instant = aim == Aim::frame ? solve_frame(moment)
                                        : solve_step(moment, {state_.contacts, &rates, arriving});
    const NearPair* close = intruder(instant.configuration(), integrator.places);
    if (close == nullptr) return Trial{std::move(moment), std::move(instant)};
    shorten(0.5 * step, particles_of(close->id));
  } catch (const GapError& error) {
    shorten(0.4 * step, error.disks());
  }
  return {};
}

double Stepper::error_ratio(const Coordinates& error, const Configuration& at) const {
  double largest = std::abs(error.strain());
  for (std::size_t i = 0; i < error.particles(); ++i)
    largest = std::max(
        {largest, length_of(error.position(i)) / radius_, length_of(error.orientation(i))});
  double ratio = largest / settings_->tolerance;

  const double share = std::clamp(accuracy::gap_tolerance * settings_->tolerance, 0.01, 0.1);
  for (std::size_t k = 0; k < at.pairs.size(); ++k)
    ratio = std::max(ratio, std::abs(at.opening(k, error)) / (share * at.pairs[k].gap));
  if (!std::isfinite(ratio)) return never;
  return std::max(ratio, 1e-12);
}

std::optional<Integrator::Errors> Stepper::judge(const Instant& instant, double time) {
  require_motion(instant, time);
  Integrator& integrator = state_.integrator;
  Projection projection(instant.configuration(), instant.contacts.history());
  Integrator::Errors errors = integrator.errors(time, instant.rates, [&](Coordinates error) {
    return error_ratio(projection.admissible(std::move(error)), instant.configuration());
  });
  if (errors[integrator.order] <= 1) return errors;
  shorten(integrator.reject(time, errors));
  return {};
}

bool Stepper::try_frame(double time) {
  std::optional<Trial> trial = predict(time, Aim::frame);
  if (!trial || !judge(trial->instant, time)) return false;
  frame_ = std::move(trial->moment);
  instant_ = std::move(trial->instant);
  return true;
}

void Stepper::try_step(double end, const std::optional<Impact>& impact) {
  const bool reverses = end == next_reversal();
  std::optional<Trial> trial = predict(
      end, Aim::step, impact ? std::span(&impact->pair, 1) : std::span<const ContactHistory>());
  if (!trial) return;
  const Coordinates drift = withhold_drift(trial->instant);
  const auto errors = judge(trial->instant, end);
  if (!errors) return;

  const bool was_solved = trial->instant.report.has_value();
  accept(std::move(trial->instant), end, *errors);
  if (!drift.empty()) {
    if (state_.surrogate.span > 0) shift_rates(drift);
    state_.surrogate.offset.add(drift);
  }
  if (impact || reverses) jump({end, std::move(trial->moment.places)});
  review_surrogate(was_solved, drift);
  if (reverses) begin(end);
}

void Stepper::accept(Instant instant, double end, const Integrator::Errors& errors) {
  Integrator& integrator = state_.integrator;
  Configuration& there = instant.configuration();
  const auto relative_gap = [](const NearPair& pair) { return pair.gap / pair.radius; };
  const auto narrowest = std::ranges::min_element(there.pairs, {}, relative_gap);
  if (narrowest != there.pairs.end() && relative_gap(*narrowest) < 1.5 * mobility_->smallest_gap)
    collide(particles_of(narrowest->id), end);

  // The corrected places, less what would undo the projection.
  state_.contacts = instant.contacts.history();
  const Coordinates change = integrator.corrected(end, instant.rates).plus(there.places, -1);
  Coordinates places = Projection(there, state_.contacts).admissible(change).plus(there.places);
  mobility_->restore_bodies(places);

  // Where nothing changes, no error would tell of a function that is about to.
  const bool is_blind =
      (forces_->vary() || !settings_->steady_shear_rate) && errors[integrator.order] < 1e-9;
  double longest = longest_step();
  if (is_blind)
    longest = std::min(longest, std::max(end - integrator.time(), settings_->every / 4));
  integrator.accept(end, std::move(places), instant.rates, errors);
  integrator.next_step = std::min(integrator.next_step, longest);
  ++steps_;
  adopt(std::move(instant), end);
}

void Stepper::jump(const Moment& moment) {
  Instant after = solve_step(moment, {state_.contacts, &instant_.rates});
  require_motion(after, moment.time);
  shift_rates(after.rates.plus(instant_.rates, -1));
  state_.contacts = after.contacts.history();
  adopt(std::move(after), moment.time);
}

void Stepper::shift_rates(const Coordinates& change) {
  for (Coordinates& rates : state_.integrator.adams.rates) rates.add(change);
  instant_.rates.add(change);
}

Coordinates Stepper::withhold_drift(Instant& instant) const {
  const Surrogate& surrogate = state_.surrogate;
  if (!instant.report || !surrogate.is_watched()) return {};
  Coordinates expected = solver_.solve_surrogate(instant).plus(surrogate.offset);
  Coordinates drift = instant.rates.plus(expected, -1);
  if (surrogate.span > 0) instant.rates = std::move(expected);
  return drift;
}

void Stepper::review_surrogate(bool was_solved, const Coordinates& drift) {
  Surrogate& surrogate = state_.surrogate;
  if (!drift.empty()) {
    const Coordinates error = drift.zeros().plus(drift, state_.integrator.next_step / 2);
    surrogate.review(
        error_ratio(Projection(around(), state_.contacts).admissible(error), around()));
  } else if (surrogate.steps_left > 0) {
    --surrogate.steps_left;
  } else if (was_solved && !instant_.contacts.elements.empty()) {
    surrogate.offset = instant_.rates.plus(solver_.solve_surrogate(instant_), -1);
  }
}

void Stepper::require_motion(const Instant& instant, double time) {
  const Ending ending = instant.contacts.ending;
  unsolved_ = std::max(0, unsolved_ + (ending == Ending::solved ? -1 : 1));
  if (ending == Ending::jammed || unsolved_ > accuracy::most_unsolved)
    jam(instant.contacts.history(), time);
}

void Stepper::adopt(Instant instant, double time) {
  if (fault_.empty() && !instant.fault.empty())
    fault_ = fmt::format("A solve at time {:.6g} missed the tolerance. {}", time, instant.fault);
  instant_ = std::move(instant);
}

void Stepper::shorten(double step, const std::vector<std::size_t>& culprits) {
  ++state_.integrator.failures;
  state_.integrator.next_step = step;
  const double now = state_.integrator.time();
  if (step > 1e-13 * std::max(now, std::min(settings_->every, settings_->until) * 1e-3)) return;
  if (!culprits.empty()) collide(culprits, now);
  throw Error(fmt::format("at time {:.6g} no step is short enough to meet the tolerance", now));
}

void Stepper::collide(std::vector<std::size_t> particles, double time) const {
  if (settings_->contact_gap == 0)
    throw collision(std::move(particles), "reaches", "reach",
                    fmt::format("the smallest supported gap at time {:.6g}", time));
  throw collision(std::move(particles), "is driven nearer to a wall", "are driven closer",
                  fmt::format("than the contact gap at time {:.6g}", time));
}

void Stepper::jam(std::vector<ContactHistory> contacts, double time) const {
  if (contacts.empty()) contacts = state_.contacts;
  if (contacts.empty()) {
    if (around().pairs.empty())
      throw Error(fmt::format("at time {:.6g} the contact gaps cannot be kept", time));
    contacts = {{std::ranges::min(around().pairs, {}, &NearPair::gap).id}};
  }
  const ContactHistory hardest =
      std::ranges::max(contacts, {}, [](const ContactHistory& one) { return one.force.real(); });
  throw collision(
      particles_of(hardest.id), "presses on a wall", "press",
      fmt::format("hardest when the contacts jam at time {:.6g}: no motion keeps every gap", time));
}

}  // namespace peanut::dynamics
