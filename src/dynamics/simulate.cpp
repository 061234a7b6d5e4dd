#include "peanut/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "dynamics/instant.hpp"
#include "geometry/gaps.hpp"

namespace peanut {
namespace {

// Dormand and Prince (1980). The last row is the fifth-order result, and starts the next step.
constexpr std::array<std::array<double, 6>, 6> tableau{{
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
}};
constexpr std::array<double, 6> stage_times{0.2, 0.3, 0.8, 8.0 / 9, 1, 1};
constexpr std::array<double, 7> error_weights{
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

constexpr double collision_gap = 1.5 * smallest_gap;

using Rates = std::vector<std::vector<Motion>>;

Motion combine(const Rates& rates, std::span<const double> weights, std::size_t disk) {
  Motion sum;
  for (std::size_t k = 0; k < rates.size(); ++k) {
    sum.velocity =
        to_vec(to_complex(sum.velocity) + weights[k] * to_complex(rates[k][disk].velocity));
    sum.angular_velocity += weights[k] * rates[k][disk].angular_velocity;
  }
  return sum;
}

void check(std::span<const Disk> disks, const Problem& problem, const Schedule& schedule,
           const Options& options) {
  if (!(schedule.until > 0 && schedule.every > 0) ||
      !std::isfinite(schedule.until + schedule.every)) {
    throw InputError(
        fmt::format("the end time and the time between frames must be positive, not {} and {}",
                    schedule.until, schedule.every));
  }
  if (schedule.until > 1e9 * schedule.every) throw InputError("the run would have over 1e9 frames");
  if (schedule.contact_gap != 0 && !(schedule.contact_gap >= 1e-5 && schedule.contact_gap <= 0.5)) {
    throw InputError(
        fmt::format("the contact gap must lie between 1e-5 and 0.5, not {}", schedule.contact_gap));
  }
  if (options.method != Method::peanut)
    throw InputError("only the peanut method can move the disks");
  const Gradient& gradient = problem.background.gradient;
  if (options.box && (gradient.xx != 0 || gradient.yx != 0 || gradient.yy != 0)) {
    throw InputError("a periodic cell can follow only a shear along x, the gradient 0,G,0,0");
  }
  for (const std::size_t size : {problem.held.size(), problem.squirmers.size()}) {
    if (size != 0 && size != disks.size())
      throw InputError("the held flags and squirmers must be one per disk");
  }
  if (schedule.resume &&
      (schedule.resume->disks.size() != disks.size() ||
       schedule.resume->angles.size() != disks.size() || !(schedule.resume->next_step > 0))) {
    throw InputError("the snapshot to resume from does not belong to these disks");
  }
}

class Run {
 public:
  Run(std::span<const Disk> disks, const Problem& problem, const Schedule& schedule,
      const Options& options)
      : problem_(&problem),
        schedule_(&schedule),
        options_(&options),
        solver_(problem, schedule, options),
        now_(schedule.resume.value_or(first_snapshot(disks))),
        instant_(solver_.solve(now_, true)) {
    radius_ = instant_.setup->geometry.arrangement.smallest_radius * instant_.setup->unit();
    if (schedule.resume) return;
    const double speed = std::max(instant_.lone_speed, fastest_approach());
    const double crossing = speed > 0 ? radius_ / speed : schedule.every;
    now_.next_step = 0.02 * crossing;
    if (schedule.contact_gap == 0) return;
    now_.contact_time = 0.05 * crossing;
    restart();
  }

  /// The frame at the present time.
  Frame frame() {
    Frame made{now_,
               instant_.solution,
               std::exchange(steps_, 0),
               solver_.take_solves(),
               fault_.empty() && instant_.solution.report.converged,
               instant_.contact_loads};
    if (!fault_.empty()) made.solution.report.notes.push_back(std::exchange(fault_, {}));
    return made;
  }

  [[nodiscard]] double time() const { return now_.time; }

  void advance_to(double end) {
    while (now_.time < end) {
      const double steps_left = std::ceil((end - now_.time) / now_.next_step);
      try_step(steps_left <= 1 ? end : now_.time + (end - now_.time) / steps_left);
    }
    restart();
  }

 private:
  /// Solving afresh at every frame makes the future depend on the snapshot alone.
  void restart() {
    solver_.forget();
    instant_ = solver_.solve(now_, true);
  }

  [[nodiscard]] Snapshot first_snapshot(std::span<const Disk> disks) const {
    Snapshot snapshot{
        0, {disks.begin(), disks.end()}, std::vector<double>(disks.size()), options_->box};
    std::ranges::transform(problem_->squirmers, snapshot.angles.begin(), &Squirmer::angle);
    return snapshot;
  }

  [[nodiscard]] double fastest_approach() const {
    const Geometry& geometry = instant_.setup->geometry;
    double speed = 0;
    if (options_->box) return speed;  // images make given velocities incomparable
    for (const Neighbours& pair : geometry.arrangement.pairs_within(1, false)) {
      const auto velocity = [&](Index disk) {
        return to_complex(instant_.solution.motions[geometry.tree().original(disk)].velocity);
      };
      speed = std::max(speed, dot(velocity(pair.first) - velocity(pair.second), pair.offset) /
                                  length(pair.offset));
    }
    return speed;
  }

  [[nodiscard]] Snapshot moved(const Rates& rates, double step, double time) const {
    Snapshot next = now_;
    next.time = time;
    for (std::size_t i = 0; i < next.disks.size(); ++i) {
      const Motion rate = combine(rates, tableau[rates.size() - 1], i);
      next.disks[i].center =
          to_vec(to_complex(next.disks[i].center) + step * to_complex(rate.velocity));
      next.angles[i] += step * rate.angular_velocity;
    }
    const double shear = problem_->background.gradient.xy;
    if (next.box && options_->box && shear != 0) {
      next.box->tilt =
          std::remainder(options_->box->tilt + shear * next.box->ly * time, next.box->lx);
    }
    return next;
  }

  /// The step's error over the allowed one. A narrow gap must also keep two digits of its own.
  [[nodiscard]] double error_ratio(const Rates& rates, double step,
                                   const Geometry& geometry) const {
    std::vector<Complex> shifts(geometry.size());
    double ratio = 0;
    for (Index k = 0; k < geometry.size(); ++k) {
      const Motion error = combine(rates, error_weights, geometry.tree().original(k));
      shifts[k] = step * to_complex(error.velocity);
      ratio =
          std::max({ratio, length(shifts[k]) / radius_, step * std::abs(error.angular_velocity)});
    }
    ratio /= options_->tolerance;
    for (const PairFrame& pair : geometry.close.frames) {
      const double error = std::abs(dot(shifts[pair.disk(1)] - shifts[pair.disk(0)], pair.axis(0)));
      ratio =
          std::max(ratio, error / (0.01 * pair.gap() * pair.unit() * geometry.arrangement.unit));
    }
    return ratio;
  }

  void try_step(double end) {
    const double step = end - now_.time;
    Rates rates{instant_.solution.motions};
    std::optional<Instant> reached;
    Snapshot next;
    std::string fault;
    try {
      for (const double share : stage_times) {
        next = moved(rates, step, share == 1 ? end : now_.time + share * step);
        reached = solver_.solve(next, rates.size() == tableau.size());
        rates.push_back(reached->solution.motions);
        if (fault.empty() && !reached->fault.empty())
          fault = fmt::format("A solve at time {:.6g} missed the tolerance. {}", next.time,
                              reached->fault);
      }
    } catch (const GapError& error) {
      shorten(0.4 * step, error.disks());
      return;
    }
    if (!reached) return;
    // The earlier stages were solved as the last was before it was confirmed.
    const double ratio = std::max(error_ratio(rates, step, reached->setup->geometry),
                                  step * reached->warm_error / (options_->tolerance * radius_));
    const double reach = std::max(schedule_->contact_gap, 0.01);
    const NarrowestGap narrowest = narrowest_gap(reached->setup->geometry.arrangement, reach);
    const double growth =
        std::clamp(0.85 * std::pow(ratio + 1e-12, -0.2), 0.2, rejected_ ? 1.0 : 3.0);
    const bool intrudes =
        narrowest.gap < schedule_->contact_gap &&
        narrowest.gap < narrowest_gap(instant_.setup->geometry.arrangement, reach).gap;
    if (!(ratio <= 1) || intrudes) {
      shorten(step * (intrudes ? std::min(growth, 0.6) : growth),
              intrudes ? narrowest.disks : std::vector<std::size_t>{});
      return;
    }
    if (narrowest.gap < collision_gap) collide(narrowest.disks, end);
    // A step cut short by a frame says little about the next.
    next.next_step = growth > 1 ? std::max(growth * step, now_.next_step) : growth * step;
    now_ = std::move(next);
    instant_ = std::move(*reached);
    if (fault_.empty()) fault_ = std::move(fault);
    rejected_ = false;
    ++steps_;
  }

  void shorten(double step, const std::vector<std::size_t>& culprits) {
    rejected_ = true;
    now_.next_step = step;
    if (step > 1e-10 * std::max(now_.time, std::min(schedule_->every, schedule_->until) * 1e-3))
      return;
    if (!culprits.empty()) collide(culprits, now_.time);
    throw Error(
        fmt::format("at time {:.6g} no step is short enough to meet the tolerance", now_.time));
  }

  [[noreturn]] void collide(std::vector<std::size_t> disks, double time) const {
    const double gap = schedule_->contact_gap;
    throw CollisionError(DiskError(
        std::move(disks),
        gap == 0 ? fmt::format("reach the smallest supported gap at time {:.6g}", time)
                 : fmt::format("are driven closer than the contact gap at time {:.6g}", time)));
  }

  const Problem* problem_;
  const Schedule* schedule_;
  const Options* options_;
  InstantSolver solver_;
  Snapshot now_;
  Instant instant_;
  double radius_ = 0;
  int steps_ = 0;
  /// The first since the last frame.
  std::string fault_;
  bool rejected_ = false;
};

}  // namespace

void simulate(std::span<const Disk> disks, const Problem& problem, const Schedule& schedule,
              const Options& options, const std::function<void(const Frame&)>& on_frame) {
  check(disks, problem, schedule, options);
  const ThreadScope threads(std::min(options.threads, detail::most_threads));
  Run run(disks, problem, schedule, options);
  if (!schedule.resume) on_frame(run.frame());
  // Times within rounding of a frame count as that frame.
  const double slack = 1e-6 * std::min(schedule.every, schedule.until);
  while (run.time() < schedule.until - slack) {
    const double next = (std::floor((run.time() + slack) / schedule.every) + 1) * schedule.every;
    run.advance_to(next > schedule.until - slack ? schedule.until : next);
    on_frame(run.frame());
  }
}

}  // namespace peanut
