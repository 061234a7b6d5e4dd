#include "dynamics/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "dynamics/projection.hpp"
#include "dynamics/shear.hpp"
#include "dynamics/step_size.hpp"

namespace peanut {
namespace {

using Pair = Neighbourhood::Pair;

constexpr double collision_gap = 1.5 * smallest_gap;
constexpr double never = std::numeric_limits<double>::infinity();

std::vector<std::size_t> disks_of(const Pair& pair) {
  const auto [first, second] = Neighbourhood::bond(pair).disks;
  return {first, second};
}

/// Takes the sentence for one disk, which is beside a wall or its own image, or that for two.
CollisionError collision(std::vector<std::size_t> disks, const char* one, const char* two,
                         const std::string& rest) {
  if (disks.front() == disks.back()) disks.resize(1);
  const std::string fault = fmt::format("{} {}", disks.size() == 1 ? one : two, rest);
  return CollisionError(DiskError(std::move(disks), fault));
}

/// Null, or a pair that is closer than the contact gap and has come closer since `before`.
const Pair* intruder(const Neighbourhood& around, const Coordinates& before) {
  for (const Pair& pair : around.pairs()) {
    const double clearance = around.clearance(pair, around.places());
    if (clearance < 0 && (!pair.is_fixed || clearance < around.clearance(pair, before) - pair.band))
      return &pair;
  }
  return nullptr;
}

/// The solve of a frame, as the run that wrote it made it.
Instant solve_frame(InstantSolver& solver, const Snapshot& snapshot,
                    const std::optional<Course>& course) {
  if (!course) return solver.solve_frame(snapshot, {});
  const Coordinates rates = course->adams.rate_at(snapshot.time, course->order);
  return solver.solve_frame(snapshot, {course->bonds, &rates});
}

}  // namespace

Stepper::Stepper(Snapshot start, const RigidShapes& shapes, const Problem& problem,
                 const Schedule& schedule, const Options& options)
    : shapes_(&shapes),
      problem_(&problem),
      schedule_(&schedule),
      options_(&options),
      solver_(shapes, problem, schedule, options),
      snapshot_(std::move(start)),
      course_(restored(snapshot_)),
      instant_(solve_frame(solver_, snapshot_, course_)),
      radius_(std::ranges::min(snapshot_.disks, {}, &Disk::radius).radius) {
  if (course_ && !has_rates(snapshot_, instant_.rates)) course_.reset();
}

Frame Stepper::frame() {
  Frame made{snapshot_, instant_.solution.value(), std::exchange(steps_, 0), solver_.take_solves(),
             fault_.empty() && instant_.solution.value().report.converged};
  unsettled_ = 0;
  made.shear_rate = instant_.rates.strain();
  made.snapshot.next_step = course_ ? course_->next_step : schedule_->every;
  if (course_) store(*course_, instant_.rates, made.snapshot);
  if (schedule_->contact_gap > 0) instant_.contacts.describe(made);
  std::vector<std::string>& notes = made.solution.report.notes;
  const Neighbourhood& around = instant_.contacts.around();
  const auto close = std::ranges::count_if(around.pairs(), [&](const Pair& pair) {
    return !pair.is_fixed && around.clearance(pair, around.places()) < -pair.band;
  });
  if (close > 0) {
    made.widening = fmt::format(
        "The gaps of {} pairs start below the contact gap. They are widened to it right after the "
        "first frame.",
        close);
    notes.insert(notes.begin(), made.widening);
  }
  if (!fault_.empty()) notes.push_back(std::exchange(fault_, {}));
  return made;
}

Snapshot Stepper::snapshot_at(double time, const Coordinates& places) const {
  Snapshot snapshot{time, snapshot_.disks, snapshot_.angles, snapshot_.box};
  for (std::size_t i = 0; i < places.disks(); ++i) {
    snapshot.disks[i].center = to_vec(places.center(i));
    snapshot.angles[i] = places.angle(i);
  }
  snapshot.strain = places.strain();
  if (snapshot.box && options_->box && (snapshot.strain != 0 || shear_varies(*schedule_))) {
    snapshot.box->tilt =
        std::remainder(options_->box->tilt + snapshot.box->ly * snapshot.strain, snapshot.box->lx);
  }
  return snapshot;
}

void Stepper::start_from_frame() {
  const Neighbourhood& around = instant_.contacts.around();
  const double time = snapshot_.time;
  Coordinates places = around.places();
  require_motion(instant_, time);
  course_.emplace();
  // Each widening may bring other pairs within reach.
  for (int round = 0;; ++round) {
    const Neighbourhood& now = instant_.contacts.around();
    const auto close = std::ranges::find_if(now.pairs(), [&](const Pair& pair) {
      return !pair.is_fixed && now.clearance(pair, places) < -pair.band;
    });
    if (close == now.pairs().end()) break;
    constexpr int most_rounds = 5;
    const auto fault = [disks = disks_of(*close)] {
      return collision(disks, "is nearer to a wall", "are closer",
                       "than the contact gap, and there is no room to widen every gap to it");
    };
    if (round == most_rounds || !Projection(instant_.contacts, {}).apply(places)) throw fault();
    try {
      adopt(solver_.solve_frame(snapshot_at(time, places), {}), time);
    } catch (const GapError&) {
      throw fault();
    }
  }
  course_->places = std::move(places);
  begin(time);
}

void Stepper::begin(double time) {
  Course& course = *course_;
  course.adams = {{time}, {instant_.rates}};
  course.order = 1;
  course.stand_in = {{}, 0, Adams::highest_order};
  course.bonds = instant_.contacts.bonds();
  const double speed = instant_.lone_speed;
  course.next_step =
      std::min(longest_step(), speed > 0 ? 0.1 * std::sqrt(options_->tolerance) * radius_ / speed
                                         : 1e-3 * schedule_->every);
}

double Stepper::next_reversal() const {
  double next = never;
  for (const double time : schedule_->reverse_at) {
    if (time > course_->time()) next = std::min(next, time);
  }
  return next;
}

// Held disks move along straight lines, which no error would keep from passing through each other.
double Stepper::longest_step() const {
  double fastest = 0;
  std::optional<Complex> first;
  if (has_walls(options_->walls)) first = 0;
  for (std::size_t i = 0; i < problem_->held.size(); ++i) {
    if (!problem_->held[i]) continue;
    if (!first) first = instant_.rates.center(i);
    fastest = std::max(fastest, length(instant_.rates.center(i) - *first));
  }
  return fastest > 0 ? 0.1 * radius_ / fastest : never;
}

void Stepper::advance_to(double time) {
  if (!course_) start_from_frame();
  for (;;) {
    const double now = course_->time();
    double end = std::min(now + course_->next_step, next_reversal());
    const std::optional<Impact> impact =
        first_impact(*course_, instant_.contacts.around(), schedule_->friction, end,
                     2 * options_->tolerance * radius_);
    if (impact) end = impact->time;
    if (end <= time) {
      try_step(end, impact);
    } else if (try_frame(time)) {
      return;
    }
  }
}

Instant Stepper::solve_step(const Snapshot& snapshot, const Foresight& foresight) {
  if (course_->stand_in.is_due()) {
    Instant instant = solver_.estimate(snapshot, foresight);
    instant.rates.add(course_->stand_in.offset);
    if (instant.fault.empty()) return instant;
  }
  // The estimate of a step's error magnifies the errors of its rates about so much.
  constexpr double gain = 10;
  const double speed = options_->tolerance * radius_ / course_->next_step;
  // A network that stands in for whole solves can be trusted with any change of the contacts.
  double slack = speed;
  if (course_->stand_in.span > 0) slack = never;
  return solver_.solve_step(snapshot, foresight, speed / gain, slack, course_->trust);
}

std::optional<Stepper::Trial> Stepper::predict(double time, Aim aim, const Bond* arriving) {
  const Course& course = *course_;
  const double step = time - course.time();
  Coordinates places = course.adams.change_until(time, course.order);
  places.add(course.places);
  if (!shear_varies(*schedule_))
    places.strain() = shear_rate_of(problem_->background, options_->walls) * time;
  std::vector<Bond> held = course.bonds;
  if (arriving != nullptr) held.push_back(*arriving);
  if (!Projection(instant_.contacts, held).apply(places)) {
    if (step < 1e-9 * radius_ / instant_.lone_speed) jam(course.bonds, course.time());
    shorten(0.4 * step);
    return {};
  }
  // A step that ends at a reversal belongs to the time before it.
  Snapshot snapshot =
      snapshot_at(time == next_reversal() ? std::nextafter(time, 0.0) : time, places);
  try {
    const Coordinates rates = course.adams.rate_at(time, course.order);
    Instant instant = aim == Aim::frame ? solve_frame(solver_, snapshot, course_)
                                        : solve_step(snapshot, {course.bonds, &rates, arriving});
    const Pair* close = intruder(instant.contacts.around(), course.places);
    if (close == nullptr) return Trial{std::move(snapshot), std::move(instant)};
    shorten(0.5 * step, disks_of(*close));
  } catch (const GapError& error) {
    shorten(0.4 * step, error.disks());
  }
  return {};
}

std::optional<std::vector<double>> Stepper::judge(Trial& trial, double time) {
  require_motion(trial.instant, time);
  std::vector<double> errors = errors_by_order(*course_, time, trial.instant, radius_);
  if (errors[course_->order] <= 1) return errors;
  const StepPlan plan = plan_again(*course_, errors, time - course_->time());
  course_->order = plan.order;
  shorten(plan.step);
  return {};
}

bool Stepper::try_frame(double time) {
  std::optional<Trial> trial = predict(time, Aim::frame);
  if (!trial || !judge(*trial, time)) return false;
  snapshot_ = std::move(trial->snapshot);
  instant_ = std::move(trial->instant);
  return true;
}

void Stepper::try_step(double end, const std::optional<Impact>& impact) {
  const bool reverses = end == next_reversal();
  std::optional<Trial> trial = predict(end, Aim::step, impact ? &impact->pair : nullptr);
  if (!trial) return;
  const Coordinates drift = withhold_drift(trial->instant);
  const auto errors = judge(*trial, end);
  if (!errors) return;
  const bool was_solved = trial->instant.solution.has_value();
  accept(std::move(trial->instant), end, *errors);
  if (!drift.values.empty()) {
    if (course_->stand_in.span > 0) shift_rates(drift);
    course_->stand_in.offset.add(drift);
  }
  if (impact || reverses) {
    trial->snapshot.time = end;
    jump(trial->snapshot);
  }
  review_stand_in(was_solved, drift);
  if (reverses) begin(end);
}

void Stepper::accept(Instant instant, double end, std::span<const double> errors) {
  Course& course = *course_;
  Contacts& contacts = instant.contacts;
  const auto relative_gap = [&](const Pair& pair) {
    return pair.near.gap / contacts.around().setup().geometry.radius(pair.near.second);
  };
  const std::span<const Pair> pairs = contacts.around().pairs();
  const auto narrowest = std::ranges::min_element(pairs, {}, relative_gap);
  if (narrowest != pairs.end() && relative_gap(*narrowest) < collision_gap)
    collide(disks_of(*narrowest), end);

  // The corrected places, less what would undo the projection.
  const double step = end - course.time();
  Coordinates change = course.adams.change_until(end, course.order);
  change.add(course.adams.correction(end, instant.rates, course.order));
  change.add(course.places);
  change.add(contacts.around().places(), -1);
  course.bonds = contacts.bonds();
  course.places = Projection(contacts, course.bonds).admissible(std::move(change));
  course.places.add(contacts.around().places());
  shapes_->restore(course.places);
  course.adams.add(end, instant.rates, 0.15 * course.next_step);

  StepPlan plan = plan_next(course, errors, step);
  // Where nothing changes, no error would tell of a function that is about to.
  if ((schedule_->loads || shear_varies(*schedule_)) && errors[course.order] < 1e-9)
    plan.step = std::min(plan.step, std::max(step, schedule_->every / 4));
  course.order = plan.order;
  course.next_step = std::min(plan.step, longest_step());
  course.failures = 0;
  ++steps_;
  adopt(std::move(instant), end);
}

void Stepper::jump(const Snapshot& snapshot) {
  Instant after = solve_step(snapshot, {course_->bonds, &instant_.rates});
  require_motion(after, snapshot.time);
  Coordinates change = after.rates;
  change.add(instant_.rates, -1);
  shift_rates(change);
  course_->bonds = after.contacts.bonds();
  adopt(std::move(after), snapshot.time);
}

void Stepper::shift_rates(const Coordinates& change) {
  for (Coordinates& rates : course_->adams.rates) rates.add(change);
  instant_.rates.add(change);
}

Coordinates Stepper::withhold_drift(Instant& instant) const {
  const StandIn& stand_in = course_->stand_in;
  if (!instant.solution || !stand_in.is_watched()) return {};
  Coordinates expected = solver_.estimate(instant);
  expected.add(stand_in.offset);
  Coordinates drift = instant.rates;
  drift.add(expected, -1);
  if (stand_in.span > 0) instant.rates = std::move(expected);
  return drift;
}

void Stepper::review_stand_in(bool was_solved, const Coordinates& drift) {
  StandIn& stand_in = course_->stand_in;
  if (!drift.values.empty()) {
    Coordinates error(drift.disks());
    error.add(drift, course_->next_step / 2);
    error = Projection(instant_.contacts, course_->bonds).admissible(std::move(error));
    stand_in.review(error_ratio(error, instant_.contacts.around(), radius_));
  } else if (stand_in.steps_left > 0) {
    --stand_in.steps_left;
  } else if (was_solved && !instant_.contacts.empty()) {
    stand_in.offset = instant_.rates;
    stand_in.offset.add(solver_.estimate(instant_), -1);
  }
}

void Stepper::require_motion(const Instant& instant, double time) {
  // Where friction has wedged the disks, no forces at all obey its law.
  constexpr int most_unsettled = 12;
  const Settlement::Ending ending = instant.contacts.ending();
  unsettled_ = std::max(0, unsettled_ + (ending == Settlement::Ending::settled ? -1 : 1));
  if (ending == Settlement::Ending::jammed || unsettled_ > most_unsettled)
    jam(instant.contacts.bonds(), time);
}

void Stepper::adopt(Instant instant, double time) {
  if (fault_.empty() && !instant.fault.empty())
    fault_ = fmt::format("A solve at time {:.6g} missed the tolerance. {}", time, instant.fault);
  instant_ = std::move(instant);
}

void Stepper::shorten(double step, const std::vector<std::size_t>& culprits) {
  ++course_->failures;
  course_->next_step = step;
  const double now = course_->time();
  if (step > 1e-13 * std::max(now, std::min(schedule_->every, schedule_->until) * 1e-3)) return;
  if (!culprits.empty()) collide(culprits, now);
  throw Error(fmt::format("at time {:.6g} no step is short enough to meet the tolerance", now));
}

void Stepper::collide(std::vector<std::size_t> disks, double time) const {
  if (schedule_->contact_gap == 0)
    throw collision(std::move(disks), "reaches", "reach",
                    fmt::format("the smallest supported gap at time {:.6g}", time));
  throw collision(std::move(disks), "is driven nearer to a wall", "are driven closer",
                  fmt::format("than the contact gap at time {:.6g}", time));
}

void Stepper::jam(std::vector<Bond> bonds, double time) const {
  if (bonds.empty() && course_) bonds = course_->bonds;
  if (bonds.empty()) {
    const auto pairs = instant_.contacts.around().pairs();
    if (pairs.empty())
      throw Error(fmt::format("at time {:.6g} the contact gaps cannot be kept", time));
    bonds = {Neighbourhood::bond(
        std::ranges::min(pairs, {}, [](const Pair& pair) { return pair.near.gap; }))};
  }
  const Bond& hardest =
      *std::ranges::max_element(bonds, {}, [](const Bond& bond) { return bond.force.real(); });
  throw collision(
      {hardest.disks[0], hardest.disks[1]}, "presses on a wall", "press",
      fmt::format("hardest when the contacts jam at time {:.6g}: no motion keeps every gap", time));
}

}  // namespace peanut
