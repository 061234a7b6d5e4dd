#include "peanut/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "api/solution.hpp"
#include "dynamics/stepper.hpp"
#include "paper/scheme.hpp"
#include "plane/shear.hpp"
#include "stokes/motion/mobility.hpp"

namespace peanut {
namespace {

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
  if (!(schedule.friction >= 0) || !std::isfinite(schedule.friction))
    throw InputError(
        fmt::format("the friction must be zero or positive, not {}", schedule.friction));
  if (schedule.friction > 0 && schedule.contact_gap == 0)
    throw InputError("friction needs a contact gap, at which the surfaces touch");
  check_shear(problem.background, schedule, options.walls);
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

/// Those of the problem, or of the schedule's function.
class GivenLoads final : public dynamics::Forces {
 public:
  GivenLoads(const stokes::DiskMobility& mobility, const Problem& problem, const Schedule& schedule)
      : mobility_(&mobility), problem_(&problem), schedule_(&schedule) {}

  [[nodiscard]] dynamics::Coordinates loads(const dynamics::Moment& moment) const override {
    const std::vector<Load> given =
        vary() ? schedule_->loads(mobility_->snapshot_at(moment)) : problem_->loads;
    dynamics::Coordinates all = moment.places.zeros();
    if (given.size() != all.particles() && (vary() || !given.empty()))
      throw InputError(
          fmt::format("there are {} loads for {} disks", given.size(), all.particles()));
    for (std::size_t i = 0; i < given.size(); ++i)
      std::ranges::copy(std::array{given[i].force.x, given[i].force.y, given[i].torque},
                        &all.values[all.stride() * i]);
    return all;
  }

  [[nodiscard]] bool vary() const override { return static_cast<bool>(schedule_->loads); }

 private:
  const stokes::DiskMobility* mobility_;
  const Problem* problem_;
  const Schedule* schedule_;
};

Frame frame_of(dynamics::RunFrame run, const stokes::DiskMobility& mobility,
               const Schedule& schedule) {
  const dynamics::Instant& instant = *run.instant;
  auto& configuration = dynamic_cast<stokes::DiskConfiguration&>(instant.configuration());
  Frame frame{mobility.snapshot_at(*run.moment),
              detail::Access::solution(configuration.take_field(instant.contacts.solution.shifts),
                                       instant.report.value()),
              run.steps, run.solves, run.fault.empty() && instant.report.value().converged};
  frame.shear_rate = instant.rates.strain();
  frame.snapshot.next_step = run.next_step;
  frame.snapshot.history = std::move(run.history);
  if (schedule.contact_gap > 0) configuration.describe(instant.contacts, frame);

  std::vector<std::string>& notes = frame.solution.report.notes;
  if (run.too_close > 0) {
    frame.widening = fmt::format(
        "The gaps of {} pairs start below the contact gap. They are widened to it right after the "
        "first frame.",
        run.too_close);
    notes.insert(notes.begin(), frame.widening);
  }
  if (!run.fault.empty()) notes.push_back(std::move(run.fault));
  return frame;
}

}  // namespace

void simulate(std::span<const Disk> disks, const Problem& problem, const Schedule& schedule,
              const Options& options, const std::function<void(const Frame&)>& on_frame) {
  check(disks, problem, schedule, options);
  const ThreadScope threads(std::min(options.threads, most_threads));
  stokes::DiskMobility mobility(disks, stokes::paper::scheme_for(options, true), problem, schedule,
                                options);
  const GivenLoads forces(mobility, problem, schedule);
  const dynamics::RunSettings settings{schedule.until,     schedule.every,
                                       options.tolerance,  schedule.contact_gap,
                                       schedule.friction,  mobility.steady_shear_rate(),
                                       schedule.reverse_at};
  dynamics::Stepper stepper(mobility, forces, settings, mobility.start(),
                            schedule.resume ? schedule.resume->history : std::span<const double>());
  if (!schedule.resume) on_frame(frame_of(stepper.take_frame(), mobility, schedule));
  while (stepper.advance()) on_frame(frame_of(stepper.take_frame(), mobility, schedule));
}

}  // namespace peanut
