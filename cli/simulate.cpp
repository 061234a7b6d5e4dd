#include <fmt/format.h>

#include "commands.hpp"
#include "io/recorder.hpp"
#include "io/side_file.hpp"
#include "report.hpp"

namespace peanut::cli {
namespace {

constexpr std::size_t most_misses_listed = 10;

/// What the frames of this process add up to.
struct Tally {
  Report last;
  double worst_estimate = 0;
  std::vector<std::string> misses;
  Json solution = Json::object();
  int steps = 0;
  int solves = 0;
};

Schedule schedule_of(const Arguments& arguments) {
  if (!arguments.contacts.empty() && arguments.contact_gap == 0)
    throw InputError("--contacts needs --contact-gap");
  if (arguments.shear_period == 0.0) throw InputError("--shear-period must be positive, not 0");
  Schedule schedule{.until = arguments.until,
                    .every = arguments.every,
                    .contact_gap = arguments.contact_gap,
                    .friction = arguments.friction,
                    .shear_period = arguments.shear_period.value_or(0)};
  if (!arguments.reverse_at.empty())
    schedule.reverse_at = numbers_of(arguments.reverse_at, "--reverse-at T1,T2,...", 1, SIZE_MAX);
  return schedule;
}

}  // namespace

int run_simulate(const Arguments& arguments, Console& console) {
  const Job job = Job::to_solve(arguments, console);
  Schedule schedule = schedule_of(arguments);
  io::Recorder recorder({arguments.output, arguments.stress, arguments.contacts, arguments.resume,
                         arguments.overwrite, job.table.ids, job.table.types, job.options.box,
                         job.table.origin, job.options.walls, arguments.bodies},
                        job.disks, job.problem, schedule, job.options);
  if (!recorder.note().empty()) console.say("note: " + recorder.note());
  schedule.resume = recorder.resume_from();
  if (schedule.resume) console.chat(fmt::format("Resuming at time {}.", schedule.resume->time));

  const InterruptScope deferred = Console::defer_signals();
  Tally tally;
  if (!recorder.checkpoint().converged)
    tally.misses.emplace_back("A frame before the run was resumed missed the tolerance.");
  const auto on_frame = [&](const Frame& frame) {
    recorder.record(frame, job.problem, schedule);
    if (tally.solves == 0) {
      for (const std::string& note : frame.solution.report.notes) console.say("note: " + note);
    }
    tally.last = frame.solution.report;
    if (!frame.converged && tally.misses.size() < most_misses_listed) {
      tally.misses.push_back(fmt::format("At the frame of time {:.6g}: {}", frame.snapshot.time,
                                         tally.last.notes.back()));
    }
    tally.worst_estimate = std::max(tally.worst_estimate, tally.last.error_estimate);
    tally.steps += frame.steps;
    tally.solves += frame.solves;
    add_solution(tally.solution, job, frame.solution);
  };
  const io::Checkpoint& reached = recorder.checkpoint();
  bool finished = true;
  try {
    job.naming_lines([&] { simulate(job.disks, job.problem, schedule, job.options, on_frame); });
  } catch (const CollisionError& error) {
    console.say(fmt::format(
        "peanut: {}. The {} frames so far are kept.{}", job.table.describe(error.cause()),
        reached.frames,
        arguments.contact_gap == 0 ? " Pass --contact-gap 1e-3 to keep surfaces apart." : ""));
    tally.last.notes.push_back(
        fmt::format("The run ended early: {}.", job.table.describe(error.cause())));
    finished = false;
  } catch (const Interrupted&) {
    console.say(
        fmt::format("peanut: stopped after {} frames. Continue with --resume.", reached.frames));
    throw;
  }

  tally.last.converged = finished && reached.converged;
  tally.last.error_estimate = tally.worst_estimate;
  for (const std::string& miss : tally.misses) {
    console.say("note: " + miss);
    tally.last.notes.push_back(miss);
  }
  if (!arguments.report.empty()) {
    Json json = report_of(job, tally.last, console.seconds());
    json.update(Json{{"time", reached.snapshot.time},
                     {"frames", reached.frames},
                     {"steps", tally.steps},
                     {"solves", tally.solves}});
    json.update(tally.solution);
    io::remove_abandoned(arguments.report);
    io::write_file(arguments.report, io::json_text(json));
  }
  if (!reached.converged) {
    console.say(
        fmt::format("peanut: some solves did not meet the tolerance {}. The trajectory is written.",
                    job.options.tolerance));
  }
  if (!tally.last.converged) return 3;
  console.chat(fmt::format("{} frames, {} steps, {} solves, {:.2f} s.", reached.frames, tally.steps,
                           tally.solves, console.seconds()));
  return 0;
}

}  // namespace peanut::cli
