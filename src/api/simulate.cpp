#include "peanut/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "dynamics/shear.hpp"
#include "dynamics/stepper.hpp"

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

Snapshot start_of(std::span<const Disk> disks, const Problem& problem, const Options& options) {
  Snapshot snapshot{
      0, {disks.begin(), disks.end()}, std::vector<double>(disks.size()), options.box};
  std::ranges::transform(problem.squirmers, snapshot.angles.begin(), &Squirmer::angle);
  return snapshot;
}

}  // namespace

void simulate(std::span<const Disk> disks, const Problem& problem, const Schedule& schedule,
              const Options& options, const std::function<void(const Frame&)>& on_frame) {
  check(disks, problem, schedule, options);
  const ThreadScope threads(std::min(options.threads, detail::most_threads));
  Snapshot start = start_of(disks, problem, options);
  const RigidShapes shapes(start, problem, options);
  if (schedule.resume) start = *schedule.resume;
  if (!shear_varies(schedule))
    start.strain = shear_rate_of(problem.background, options.walls) * start.time;
  Stepper stepper(start, shapes, problem, schedule, options);
  if (!schedule.resume) on_frame(stepper.frame());
  // Times within rounding of a frame count as that frame.
  const double slack = 1e-6 * std::min(schedule.every, schedule.until);
  for (double time = start.time; time < schedule.until - slack;) {
    time = (std::floor((time + slack) / schedule.every) + 1) * schedule.every;
    if (time > schedule.until - slack) time = schedule.until;
    stepper.advance_to(time);
    on_frame(stepper.frame());
  }
}

}  // namespace peanut
